package certify

import (
	"fmt"
	"strings"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/internal/certify/suite"
	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/venues"
)

// describe gives one of the exchange's moves in words, for the evidence.
func describe(move suite.Move) string {
	switch move := move.(type) {
	case suite.Input:
		return describeInput(move.Input.Venue)
	case suite.Contra:
		return "Another firm enters: " + ticket.Format(move.Order)
	case suite.Force:
		return fmt.Sprintf("Forced on order %s: %s", move.Order, script(move.Outcomes))
	case suite.Arm:
		return "Forced on the next order: " + script(move.Outcomes)
	case suite.Set:
		return "Set: " + strings.Join(move.Words, ", ")
	case suite.Advance:
		return fmt.Sprintf("The market's clock moves on by %s", move.By)
	case suite.Fault:
		return "Fault: " + move.Fault.Kind.String()
	}
	return ""
}

func describeInput(c venues.Command) string {
	level := func(l market.Level) string {
		if l.Size == 0 {
			return "none"
		}
		return fmt.Sprintf("%d @ %s", l.Size, l.Price)
	}
	switch c := c.(type) {
	case *venues.Quote:
		return fmt.Sprintf("%s quotes %s x %s", c.Venue, level(c.Quote.Bid), level(c.Quote.Ask))
	case *venues.Liquidity:
		return fmt.Sprintf("%s will buy %d and sell %d at the midpoint", c.Venue, c.Buy, c.Sell)
	}
	return ""
}

func script(outcomes []engine.Outcome) string {
	words := make([]string, len(outcomes))
	for i, o := range outcomes {
		words[i] = o.String()
	}
	return strings.Join(words, ", ")
}
