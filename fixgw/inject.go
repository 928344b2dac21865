package fixgw

import (
	"bytes"
	"cmp"
	"errors"
	"strconv"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/fixgw/internal/ledger"
	"github.com/edgesim/edgesim/fixgw/internal/outbox"
	"github.com/edgesim/edgesim/internal/fix"
)

// forever outlasts any connection.
const forever = 100 * 365 * 24 * time.Hour

var errNothingSent = errors.New("has been sent no application message to repeat")

// Inject does a fault to a session that is logged on. Messages that the fault
// uses or skips are numbered and journalled like any others.
func (g *Gateway) Inject(session engine.Session, fault Fault) error {
	if err := fault.check(); err != nil {
		return err
	}
	return g.inTurn(func(*engine.Engine) error {
		c := g.connections[session]
		switch {
		case g.ledgers.Find(session) == nil:
			return sessionError(session, ErrUnknownSession)
		case c == nil || !c.online:
			return sessionError(session, ErrNotLoggedOn)
		}
		c.log.Info().Stringer("fault", fault.Kind).Msg("injected a fault")
		return c.inject(fault)
	})
}

func (c *connection) inject(f Fault) error {
	var body fix.Message
	count := max(f.Count, 1)
	switch f.Kind {
	case FaultDrop:
		c.drop("a tester dropped the connection")
	case FaultLogout:
		c.logOut(cmp.Or(f.Text, "logged out by a tester"))
	case FaultGap:
		for range count {
			c.ledger.Post(fix.Heartbeat, nil, 0, time.Now())
		}
		c.post(fix.Heartbeat, nil, 0)
	case FaultLose:
		c.lose = count
	case FaultGarble:
		c.garble = count
	case FaultDuplicate:
		seq := c.ledger.NextOut() - 1
		if latest, ok := c.ledger.Latest(); ok {
			seq = latest.Seq
		}
		c.push(outbox.Item{Span: c.ledger.Span(seq, seq)})
	case FaultPossResend:
		return c.possResend()
	case FaultSilence:
		c.outbox.Silence(time.Now().Add(cmp.Or(f.Duration, forever)))
	case FaultDelay:
		c.outbox.Delay(f.Duration)
	case FaultTestRequest:
		body.Add(tag.TestReqID, cmp.Or(f.Text, "FAULT-"+strconv.Itoa(c.ledger.NextOut())))
		c.post(fix.TestRequest, body.Bytes(), 0)
	case FaultResendRequest:
		body.AddInt(tag.BeginSeqNo, max(f.From, 1)).AddInt(tag.EndSeqNo, f.To)
		c.post(fix.ResendRequest, body.Bytes(), 0)
	case FaultSequenceReset:
		c.skip(count, f.GapFill)
	case FaultClear:
		c.lose, c.garble = 0, 0
		c.outbox.Silence(time.Time{})
		c.outbox.Delay(0)
	}
	return nil
}

// spoil loses or garbles a message that a fault was waiting for.
func (c *connection) spoil(m ledger.Message) {
	if c.lose > 0 {
		c.lose--
	} else {
		c.garble--
		c.push(outbox.Item{Message: m, Garbled: true})
	}
	if c.lose+c.garble == 0 {
		c.post(fix.Heartbeat, nil, 0)
	}
}

func (c *connection) possResend() error {
	latest, ok := c.ledger.Latest()
	if !ok {
		return sessionError(c.session, errNothingSent)
	}
	const flag = "97=Y\x01"
	c.post(latest.Type, append([]byte(flag), bytes.TrimPrefix(latest.Body, []byte(flag))...), 0)
	return nil
}

// skip passes over count numbers that follow the SequenceReset's own.
func (c *connection) skip(count int, gapFill bool) {
	var body fix.Message
	next := c.ledger.NextOut() + 1 + count
	body.AddInt(tag.NewSeqNo, next)
	if gapFill {
		body.Add(tag.GapFillFlag, "Y")
	}
	reset := c.ledger.Post(fix.SequenceReset, body.Bytes(), 0, time.Now())
	c.ledger.SetNextOut(next)
	c.deliver(reset) // only now that the new number is in the journal's buffer
}
