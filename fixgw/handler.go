package fixgw

import (
	"fmt"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/fixgw/internal/outbox"
	"github.com/edgesim/edgesim/fixgw/internal/protocol"
	"github.com/edgesim/edgesim/internal/fix"
)

// This file is a connection's side of the session layer: with Application, it
// is the protocol.Handler.

func (c *connection) Send(m protocol.Outgoing) {
	if m.Type == fix.Logout {
		c.part(m)
		return
	}
	c.inTurn(func(*engine.Engine) {
		if m.Reset {
			c.restart()
		}
		if m.Type == fix.Logon && c.reason == "" {
			c.online = true
		}
		c.post(m.Type, m.Body, m.Answers)
	})
}

// part keeps a Logout for the end, after the reports that are on their way.
func (c *connection) part(logout protocol.Outgoing) {
	if logout.Answers != 0 {
		c.Expect(logout.Answers + 1)
	}
	if c.parting == nil {
		c.parting = &logout
	}
}

// restart does as ResetSeqNumFlag(141) asks, which forfeits the stored messages.
func (c *connection) restart() {
	g := c.gateway
	if n := g.undelivered[c.session]; n > 0 {
		c.log.Warn().Int("reports", n).Msg("ResetSeqNumFlag(141)=Y discarded reports made while the client was away")
		delete(g.undelivered, c.session)
	}
	c.ledger.SetNextIn(1)
	c.ledger.SetNextOut(1)
}

func (c *connection) Resend(request, from, to int) {
	c.inTurn(func(*engine.Engine) {
		last := c.ledger.NextOut() - 1
		from = max(from, 1)
		if from > min(to, last) {
			text := fmt.Sprintf("BeginSeqNo(7) is %d, and the range ends at %d", from, min(to, last))
			c.post(fix.Reject, rangeReject(request, text), 0)
			return
		}
		delete(c.gateway.undelivered, c.session)
		c.push(outbox.Item{Span: c.ledger.Span(from, min(to, last))})
	})
}

func rangeReject(request int, text string) []byte {
	const valueIncorrect = 5
	return new(fix.Message).AddInt(tag.RefSeqNum, request).AddInt(tag.RefTagID, int(tag.BeginSeqNo)).
		Add(tag.RefMsgType, string(fix.ResendRequest)).AddInt(tag.SessionRejectReason, valueIncorrect).
		Add(tag.Text, text).Bytes()
}

func (c *connection) Expect(next int) {
	c.inTurn(func(*engine.Engine) { c.ledger.SetNextIn(next) })
}

func (c *connection) Abandon(reason string) {
	c.part(protocol.Outgoing{Type: fix.Logout, Body: logoutBody(reason), Text: reason})
	c.gate.Interrupt()
}

func (c *connection) Panicked(cause string, stack []byte) {
	c.log.Error().Str("panic", cause).Bytes("stack", stack).Msg("failed on a client's message")
}
