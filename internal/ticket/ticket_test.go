package ticket_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

const (
	cent = market.Cent
	ten  = 10 * market.Dollar
)

var desk = ticket.Context{Symbol: "ZVZZT", Today: market.NewDate(2020, time.December, 14)}

// Each ticket is spelt as Format spells it.
var tickets = map[string]engine.Order{
	"buy 200 AAPL @ 10.01 mdo qdp": {Quantity: 200, Symbol: "AAPL", Limit: ten + cent, Peg: engine.MDO, QDP: true},
	"sell 1 F market ioc":          {Side: market.Sell, Quantity: 1, Symbol: "F", Type: engine.Market, TimeInForce: engine.IOC},
	"short 5 F stop 10.00":         {Side: market.Sell, Marking: market.Short, Quantity: 5, Symbol: "F", Type: engine.Stop, Stop: ten},
	"short_exempt 5 F @ 9.99 stop 10.00": {
		Side: market.Sell, Marking: market.ShortExempt, Quantity: 5, Symbol: "F", Type: engine.StopLimit, Limit: ten - cent, Stop: ten,
	},
	"buy 1 F primary_peg offset -0.01 visible": {Quantity: 1, Symbol: "F", Peg: engine.PrimaryPeg, Offset: -cent, HasOffset: true, Display: engine.VisiblePeg},
	"buy 1 F mdo offset 0.00 post_only":        {Quantity: 1, Symbol: "F", Peg: engine.MDO, HasOffset: true, Routing: engine.PostOnly},
	"buy 900 F @ 10.00 discretion 0.02 max_floor 200 min_qty 300 iso": {
		Quantity: 900, Symbol: "F", Limit: ten, Discretion: 2 * cent, MaxFloor: 200, MinQuantity: 300, ISO: true,
	},
	"buy 1 F @ 10.00 gtd until 2020-12-14 15:30:00.5": {
		Quantity: 1, Symbol: "F", Limit: ten, TimeInForce: engine.GTD,
		Expires: market.TimeOf(time.Date(2020, time.December, 14, 20, 30, 0, 5e8, time.UTC)),
	},
	"buy 1 F @ 10.00 post_away route ROUX rtf drt to NYSE auctions opening closing": {
		Quantity: 1, Symbol: "F", Limit: ten, Routing: engine.PostAway, Strategy: "ROUX", Delivery: routing.RTF,
		Access: engine.UseDRT, Destination: market.NYSE, Auctions: engine.Opening | engine.Closing,
	},
	"buy 1 F @ 10.00 auctions all principal prevent decrement by_mpid group a mpid Abcd": {
		Quantity: 1, Symbol: "F", Limit: ten, Auctions: engine.AllAuctions, Capacity: engine.Principal, MPID: "Abcd",
		Prevent: engine.Prevention{Mode: engine.Decrement, ByMPID: true, Group: 'a'},
	},
	"buy 1 SPY301220C00450000 @ 10.00 aon no_expose remainder repeat customer responds_to 7": {
		Quantity: 1, Symbol: "SPY301220C00450000", Limit: ten, AllOrNone: true, Access: engine.SkipExposure,
		Remainder: engine.RepeatRouting, Capacity: engine.Customer, RespondsTo: 7,
	},
	"buy 1 symbol DAY @ 10.00": {Quantity: 1, Symbol: "DAY", Limit: ten},
}

func TestTicketsReadAndWrite(t *testing.T) {
	for text, want := range tickets {
		got, err := ticket.Parse(text, desk)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if diff := cmp.Diff(&want, got); diff != "" {
			t.Errorf("%s: (-want +got)\n%s", text, diff)
		}
		if written := ticket.Format(&want); written != text {
			t.Errorf("wrote %q, want %q", written, text)
		}
	}
}

func TestTicketsAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"BUY 1,000 aapl@$10.5 Post-Only DAY":    "buy 1000 AAPL @ 10.50 post_only",
		"sell short 100 mdo":                    "short 100 ZVZZT mdo",
		"sell short exempt 100 ioc @ 10":        "short_exempt 100 ZVZZT @ 10.00 ioc",
		"buy 100 @ 10 route rout to nyse id x1": "buy 100 ZVZZT @ 10.00 route ROUT to NYSE",
		"buy 100 @ 10 gtd until 15:30":          "buy 100 ZVZZT @ 10.00 gtd until 2020-12-14 15:30:00",
	} {
		o, err := ticket.Parse(typed, desk)
		if err != nil {
			t.Fatalf("%s: %v", typed, err)
		}
		if got := ticket.Format(o); got != want {
			t.Errorf("%s: read as %q, want %q", typed, got, want)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "the order is empty",
		"bid 100 F @ 10":               `begins with buy, sell, short or short_exempt, not "bid"`,
		"buy F @ 10":                   `the quantity must be a whole number such as 100, not "F"`,
		"buy 1,00 F @ 10":              `not "1,00"`,
		"buy 9999999999 F @ 10":        "too large",
		"buy 100 @ 10":                 "names no symbol",
		"buy 100 10.01":                `as in "@ 10.01"`,
		"buy 100 F":                    "has no price",
		"buy 100 F @":                  "the limit is missing",
		"buy 100 F @ 0":                "above zero",
		"buy 100 F @ 10,01":            `"10,01" is not a decimal number`,
		"buy 100 F @ 10 hiden":         `did you mean "hidden"?`,
		"buy 100 F @ 10 ioc fok":       `"ioc" and "fok" both set the time in force`,
		"buy 100 F @ 10 market":        "neither a limit nor a peg",
		"buy 100 F @ 10 qdp":           `write "mdo qdp"`,
		"buy 100 F @ 10 to LSE":        `"lse" is no venue`,
		"buy 100 F @ 10 auctions":      "opening, reopening, closing",
		"buy 100 F @ 10 until 15:30":   "needs a date",
		"buy 100 F @ 10 until noon":    "a time in New York",
		"buy 100 F @ 10 responds_to x": "AuctionID",
	} {
		if _, err := ticket.Parse(text, ticket.Context{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want one with %q", text, err, want)
		}
	}
}

func TestChanges(t *testing.T) {
	got, err := ticket.ParseChange("300 @ 10.01 short stop 10 max_floor 0 cancel_on_reject")
	want := &engine.Replace{
		Quantity: new(market.Quantity(300)), Limit: ten + cent, Marking: new(market.Short), Stop: ten,
		MaxFloor: new(market.Quantity(0)), CancelOnReject: true,
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("error %v; (-want +got)\n%s", err, diff)
	}
	for _, bad := range []string{"", "hidden", "100 200", "@"} {
		if _, err := ticket.ParseChange(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range tickets {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := ticket.Parse(text, desk)
		if err != nil {
			return
		}
		first.ClOrdID = ""
		second, err := ticket.Parse(ticket.Format(first), desk)
		if err != nil || *first != *second {
			t.Fatalf("%q was written as %q, which reads back as %+v, %v", text, ticket.Format(first), second, err)
		}
	})
}

func TestQuotes(t *testing.T) {
	for typed, want := range map[string]string{
		"500@10 X 10.01":   "500 @ 10.00 x 100 @ 10.01",
		"none x 1 @ 0.5":   "none x 1 @ 0.50",
		"10.00 10.01":      "an x between",
		"0 @ 10 x none":    `write "none"`,
		"5 @ none x 10":    "not a decimal number",
		"10 x 10.01 x 100": `end before "x 100"`,
	} {
		q, err := ticket.ParseQuote(typed)
		if got := ticket.FormatQuote(q); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: read as %q, %v; want %q", typed, got, err, want)
		}
	}
}
