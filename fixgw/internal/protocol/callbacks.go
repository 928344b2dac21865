package protocol

import (
	"math"
	"time"

	"github.com/quickfixgo/quickfix"
)

// A worker is its library session's Application, MessageStore and Log. While it
// is idle the library calls only the methods that do nothing.

func (w *worker) FromAdmin(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	return w.accept(m)
}

func (w *worker) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	if reject := w.accept(m); reject != nil {
		return reject
	}
	return w.deliver()
}

func (*worker) OnCreate(quickfix.SessionID)                       {}
func (*worker) OnLogon(quickfix.SessionID)                        {}
func (*worker) OnLogout(quickfix.SessionID)                       {}
func (*worker) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*worker) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

// The store keeps the inbound number only. Outbound numbers are the Handler's,
// since reports do not pass through the library: its queue has no bound, and it
// spins while the queue drains.

type storeOf struct{ *worker }

func (s storeOf) Create(quickfix.SessionID) (quickfix.MessageStore, error) { return s.worker, nil }

func (w *worker) NextTargetMsgSeqNum() int { return w.expected }

func (w *worker) IncrNextTargetMsgSeqNum() error {
	w.advance()
	return nil
}

func (w *worker) SetNextTargetMsgSeqNum(next int) error {
	w.expect(next)
	return nil
}

// Reset leaves the journal to the Logon that follows, so that no report can
// take the number 1 before it.
func (w *worker) Reset() error {
	w.expected = 1
	return nil
}

func (w *worker) SaveMessageAndIncrNextSenderMsgSeqNum(_ int, frame []byte) error {
	return w.relay(frame)
}

// IterateMessages has the Handler do the resending, from the bytes that were
// sent. The library would rebuild each message, and break its repeating groups.
func (w *worker) IterateMessages(from, to int, _ func([]byte) error) error {
	w.Handler.Resend(w.accepted, from, to)
	return nil
}

func (*worker) NextSenderMsgSeqNum() int               { return math.MaxInt }
func (*worker) IncrNextSenderMsgSeqNum() error         { return nil }
func (*worker) SetNextSenderMsgSeqNum(int) error       { return nil }
func (*worker) SaveMessage(int, []byte) error          { return nil }
func (*worker) GetMessages(int, int) ([][]byte, error) { return nil, nil }
func (*worker) CreationTime() time.Time                { return time.Time{} }
func (*worker) SetCreationTime(time.Time)              {}
func (*worker) Refresh() error                         { return nil }
func (*worker) Close() error                           { return nil }

type logOf struct{ *worker }

func (l logOf) Create() (quickfix.Log, error)                             { return l.worker, nil }
func (l logOf) CreateSessionLog(quickfix.SessionID) (quickfix.Log, error) { return l.worker, nil }

func (w *worker) OnIncoming(envelope []byte) { w.arrive(envelope) }

func (w *worker) OnEvent(event string) {
	if event == "Session Timeout" {
		w.timedOut = true
	}
}

func (*worker) OnOutgoing([]byte)       {}
func (*worker) OnEventf(string, ...any) {}
