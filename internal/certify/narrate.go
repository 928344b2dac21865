package certify

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/fixgw"
	"github.com/edgesim/edgesim/internal/certify/cue"
	"github.com/edgesim/edgesim/internal/certify/report"
	"github.com/edgesim/edgesim/internal/certify/suite"
	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/venues"
)

// narrator tells the operator what to do, and how it went.
type narrator struct{ out io.Writer }

func (n narrator) begin(t suite.Test, number, of int) {
	fmt.Fprintf(n.out, "\n[%d/%d] %s: %s\n", number, of, t.ID, t.Title)
}

func (n narrator) cue(c cue.Cue) {
	if c.Action == cue.Wait {
		fmt.Fprintf(n.out, "    %s\n", c.Say)
		return
	}
	name := ""
	if c.Order != "" {
		name = " This is order " + c.Order + "."
	}
	fmt.Fprintf(n.out, "  > %s%s\n      %s\n", c.Say, name, strings.Join(append([]string{c.Tags}, c.Blanks...), "\n      "))
}

func (n narrator) refused(r fixgw.Refusal, forgiven bool) {
	fmt.Fprintf(n.out, "    A logon from %s was refused: %s\n", printable(r.Remote), printable(r.Reason))
	if forgiven {
		fmt.Fprintln(n.out, "    The exchange now takes the client's sequence number, so that the tests can go on.")
	}
}

func (n narrator) end(t report.Test) {
	fmt.Fprintf(n.out, "  %s\n", strings.TrimSpace(strings.ToUpper(t.Status.Words())+"  "+t.Cause))
	if t.Hint != "" {
		fmt.Fprintf(n.out, "          %s\n", t.Hint)
	}
}

func (n narrator) paused() {
	fmt.Fprintln(n.out, "    Enter r to run it again, or s to go on.")
}

func (n narrator) finished(r report.Report, dir string) {
	Summarize(n.out, r, dir)
	fmt.Fprintln(n.out, "\nEnter r and a test's id to run it again, or q to quit.")
}

// Summarize writes the totals, the failures, and where the report is.
func Summarize(w io.Writer, r report.Report, dir string) {
	fmt.Fprintf(w, "\n%d passed, %d failed, %d not run.\n", r.Totals.Passed, r.Totals.Failed, r.Totals.NotRun)
	for _, s := range r.Suites {
		for _, t := range s.Tests {
			if t.Status == report.Failed {
				fmt.Fprintf(w, "  %s: %s\n", t.ID, t.Cause)
			}
		}
	}
	if dir != "" {
		fmt.Fprintf(w, "Report: %s, with JUnit and JSON beside it.\n", filepath.Join(dir, report.HTML.File()))
	}
}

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
