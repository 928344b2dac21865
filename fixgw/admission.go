package fixgw

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/fixgw/internal/ledger"
	"github.com/edgesim/edgesim/fixgw/internal/outbox"
	"github.com/edgesim/edgesim/internal/fix"
)

// serve sees a socket through from its Logon to its close. If full is set, it is
// why the socket cannot stay.
func (g *Gateway) serve(socket net.Conn, full error) {
	defer linger(socket)
	gate := newGate(socket, g.config.MaxMessageBytes)
	frame, err := gate.read()
	if errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) {
		return // a health check, or our own Close
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = fmt.Errorf("no whole Logon came within %v", g.config.LogonTimeout)
	}
	shown := gate.masker.mask(frame, &gate.message, err == nil)
	var c *connection
	if err = cmp.Or(full, err); err == nil {
		c, err = g.admit(gate, frame)
	}
	if err != nil {
		g.refuse(socket, shown, err)
		return
	}
	c.run(shown)
}

// admit gives a Logon its session. Nothing is used up by a Logon that fails
// before it is known to come from the session's owner.
func (g *Gateway) admit(gate *gate, frame []byte) (c *connection, err error) {
	request, err := readLogon(frame, time.Now())
	if err != nil {
		return nil, err
	}
	if err := authenticate(g.config.Allow, request); err != nil {
		return nil, err
	}
	err = g.whileAway(request.session, func(e *engine.Engine) error {
		port := e.Port(request.session)
		l, err := g.open(&request, port.Settings)
		if err == nil {
			c = g.newConnection(gate, request, port, l)
			g.connections[request.session] = c
			_ = gate.socket.SetDeadline(time.Time{}) // a failure shows in the next read
		}
		return err
	})
	return c, err
}

// open holds a Logon against the session's settings and its past.
func (g *Gateway) open(request *logon, settings engine.Settings) (*ledger.Ledger, error) {
	if g.closed() {
		return nil, errStopping
	}
	if settings.Strict {
		if err := request.holdToStrict(); err != nil {
			return nil, err
		}
	}
	l, err := g.ledgerOf(request.session, request.version)
	if err != nil {
		return nil, err
	}
	const remedy = "to start again, log on with 34=1 and ResetSeqNumFlag(141)=Y"
	switch seq := request.message.SeqNum(); {
	case request.reset:
	case seq < l.NextIn():
		reason := fmt.Sprintf("MsgSeqNum too low, expecting %d but received %d; %s", l.NextIn(), seq, remedy)
		return nil, sequencedRefusal{reason, l.Post(fix.Logout, logoutBody(reason), 0, time.Now())}
	case request.version != l.Version() && l.Retained() > 0:
		return nil, fmt.Errorf("the session's stored messages are in %v; %s", l.Version(), remedy)
	}
	if request.version != l.Version() {
		l.SetVersion(request.version)
	}
	return l, nil
}

// sequencedRefusal is a refusal whose Logout takes the session's next number,
// because the client's engine will count it.
type sequencedRefusal struct {
	reason string
	logout ledger.Message
}

func (r sequencedRefusal) Error() string { return r.reason }

// refuse turns a client away, with a Logout that says why.
func (g *Gateway) refuse(socket net.Conn, shown []byte, why error) {
	m, _ := fix.Parse(shown) // the fields before a fault will do
	refusal := Refusal{
		At:      time.Now(),
		Remote:  socket.RemoteAddr().String(),
		Session: claimedSession(m),
		Reason:  maskText(why.Error()),
		Frame:   bytes.Clone(shown),
	}
	g.tap.Refused(refusal)
	g.log.Warn().Str("remote", refusal.Remote).Str("reason", refusal.Reason).
		Str("sender", fmt.Sprintf("%.40s", fix.Printable([]byte(refusal.Session.String())))).Msg("refused a logon")

	logout := ledger.Message{Seq: 1, Sent: refusal.At, Type: fix.Logout, Body: logoutBody(refusal.Reason)}
	if sequenced, ok := errors.AsType[sequencedRefusal](why); ok && g.exchange.Flush() == nil {
		logout = sequenced.logout
	}
	if socket.SetDeadline(time.Now().Add(lingerTime)) == nil {
		_, _ = socket.Write(outbox.ReplyTo(m).Frame(nil, logout)) // the client may be gone
	}
}

func logoutBody(text string) []byte { return new(fix.Message).AddOptional(tag.Text, text).Bytes() }
