package fixgw

import (
	"errors"
	"net"
	"time"

	"github.com/rs/zerolog"

	"github.com/edgesim/edgesim/engine"
)

// DropCopySubID is the SenderSubID of a firm's drop copy session.
const DropCopySubID = "DROP"

// The errors that a Gateway's methods wrap.
var (
	ErrNotLoggedOn = errors.New("not logged on")
	ErrLoggedOn    = errors.New("logged on")
	// ErrDiverged means that a replay gave other reports than were sent.
	ErrDiverged = errors.New("the replay disagrees with the reports already sent")
)

// SessionInfo is a session's state at one moment.
type SessionInfo struct {
	Session engine.Session
	// Version is the BeginString of its last Logon.
	Version  string
	DropCopy bool
	// NextIn is the number expected of the client, and NextOut our own next.
	NextIn, NextOut int
	// Retained is how many messages could be resent.
	Retained int

	// The rest describes the connection, while LoggedOn.
	LoggedOn     bool
	Remote       string
	Since        time.Time
	Heartbeat    time.Duration
	BacklogBytes int
}

// Gateway accepts FIX sessions for an Exchange.
type Gateway struct{ tap Tap }

// New returns a gateway with no sessions. The tap may be nil.
func New(config Config, exchange Exchange, tap Tap, log zerolog.Logger) (*Gateway, error) {
	_, err := config.complete()
	return &Gateway{tap: noTap{}}, err
}

// Restore loads what Checkpoint gave. It comes first, if at all.
func (g *Gateway) Restore(state []byte) error { return nil }

// Received notes that the command submitted with this receipt is journalled.
func (g *Gateway) Received(receipt []byte) error { return nil }

// Replay takes a record that was given to Append before a restart.
func (g *Gateway) Replay(record []byte) error { return nil }

// Resume ends the replay, and journals the reports that the crash cut off. It
// comes before the first new command, even if there was nothing to replay.
func (g *Gateway) Resume() {}

// Publish reports events to their clients. It never blocks.
func (g *Gateway) Publish(events []engine.Event) {}

// Checkpoint calls save with the sessions' state, which save may keep, and
// appends nothing meanwhile. It is called on the engine's goroutine.
func (g *Gateway) Checkpoint(save func(state []byte)) { save(nil) }

// Serve accepts clients until Close, and then returns nil.
func (g *Gateway) Serve(listener net.Listener) error { return errors.ErrUnsupported }

// Close logs every client out. The exchange must outlast it.
func (g *Gateway) Close() {}

// Sessions lists the sessions, by market and name.
func (g *Gateway) Sessions() []SessionInfo { return nil }

// SetSequence sets the numbers of a session that is not logged on. Zero leaves
// a number as it is.
func (g *Gateway) SetSequence(session engine.Session, nextIn, nextOut int) error {
	return errors.ErrUnsupported
}

// Inject does a fault to a session that is logged on.
func (g *Gateway) Inject(session engine.Session, fault Fault) error { return errors.ErrUnsupported }
