package venues_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/venues"
)

func TestLatencyLetsAFillCrossACancel(t *testing.T) {
	h := twoExchanges(t, venues.Behaviours{market.ARCA: {Latency: 2 * time.Millisecond}})
	c := h.send(market.ARCA, "buy 200@10.01 post")
	h.wait(2*time.Millisecond - 1)
	h.expect()
	h.wait(1)
	h.expect("ARCA quotes 200@10.01 x none", "#1 held")

	h.Recall(c)
	h.quote(market.ARCA, "none", "100@10.01")
	h.wait(2 * time.Millisecond)
	h.expect("ARCA quotes 100@10.01 x none", "ARCA prints 100@10.01", "#1 filled 100@10.01", "ARCA quotes none x none", "#1 returned")
}

func TestNothingOvertakes(t *testing.T) {
	h := newTape(t, venues.Behaviours{market.NYSE: {Jitter: time.Second}})
	for range 3 {
		h.send(market.NYSE, "buy 100")
	}
	h.apply(&venues.Configure{Venue: market.NYSE, Patch: venues.Patch{Jitter: new(time.Duration(0))}})
	h.send(market.NYSE, "buy 100")
	h.expect()
	h.wait(time.Second)
	h.expect("#1 returned", "#2 returned", "#3 returned", "#4 returned")
}

func TestCertainFaults(t *testing.T) {
	for name, test := range map[string]struct {
		behaviour venues.Behaviour
		want      []string
	}{
		"partial fill": {venues.Behaviour{PartialFills: 100}, []string{"NASDAQ quotes 300@10.00 x 200@10.02", "NASDAQ prints 100@10.02", "#1 filled 100@10.02", "#1 returned"}},
		"fade":         {venues.Behaviour{Fades: 100}, []string{"NASDAQ quotes 300@10.00 x none", "#1 returned"}},
		"reject":       {venues.Behaviour{Rejects: 100}, []string{"#1 rejected"}},
		"outage":       {venues.Behaviour{Down: true}, []string{"#1 rejected"}},
	} {
		t.Run(name, func(t *testing.T) {
			h := twoExchanges(t, venues.Behaviours{market.NASDAQ: test.behaviour})
			h.send(market.NASDAQ, "buy 200@10.02")
			h.expect(test.want...)
		})
	}
}

func TestChanceIsSeededAndTrueToItsRate(t *testing.T) {
	run := func() []string {
		h := newTape(t, venues.Behaviours{market.IEX: {Rejects: 30}})
		for range 2000 {
			h.send(market.IEX, "buy 100")
		}
		return h.heard
	}
	heard := run()
	if !slices.Equal(heard, run()) {
		t.Error("two runs with one seed differ")
	}
	// 600 are expected, with a standard deviation of 20.
	if n := strings.Count(strings.Join(heard, " "), "rejected"); n < 530 || n > 670 {
		t.Errorf("%d of 2000 were rejected at 30%%", n)
	}
}

func TestOutageReturnsHeldOrders(t *testing.T) {
	h := twoExchanges(t, nil)
	h.send(market.NASDAQ, "buy 100@10.01 post")
	h.forget()
	h.apply(&venues.Configure{Venue: market.NASDAQ, Patch: venues.Patch{Down: new(true)}})
	h.expect("NASDAQ quotes 300@10.00 x 300@10.02", "#1 returned")
}

func TestSilentVenueAnswersLate(t *testing.T) {
	h := twoExchanges(t, venues.Behaviours{market.NASDAQ: {Silent: true}})
	h.send(market.NASDAQ, "buy 400@10.02")
	h.wait(time.Hour)
	h.expect("NASDAQ quotes 300@10.00 x none", "NASDAQ prints 300@10.02")
	h.apply(&venues.Configure{Venue: market.NASDAQ, Patch: venues.Patch{Silent: new(false)}})
	h.expect("#1 filled 300@10.02", "#1 returned")
}

func TestRestoreLaysCommandsOverANewConfiguration(t *testing.T) {
	h := twoExchanges(t, nil)
	h.apply(&venues.Configure{Venue: market.NASDAQ, Patch: venues.Patch{Latency: new(time.Second)}})
	h.send(market.NASDAQ, "buy 200@10.02")
	saved, err := h.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := venues.Restore(h, nil, 1, saved[:len(saved)/2]); err == nil {
		t.Error("half a snapshot was restored")
	}
	h.Close()
	if h.Network, err = venues.Restore(h, venues.Behaviours{market.NASDAQ: {Latency: time.Minute, Fades: 100}}, 1, saved); err != nil {
		t.Fatal(err)
	}
	view := h.Views()[1]
	if want := (venues.Behaviour{Latency: time.Second, Fades: 100}); view.Venue != market.NASDAQ || view.Behaviour != want || view.InFlight != 1 {
		t.Errorf("restored as %+v", view)
	}
	h.wait(time.Second)
	h.expect("NASDAQ quotes 300@10.00 x none", "#1 returned")
}

func TestBadCommandsChangeNothing(t *testing.T) {
	h := twoExchanges(t, nil)
	before, _ := h.Snapshot()
	for cause, c := range map[string]venues.Command{
		`"ATS1" is not an away exchange`: &venues.Quote{Symbol: xyz, Venue: market.ATS1},
		"not listed":                     &venues.Liquidity{Symbol: "ABC", Venue: market.ATS1, Buy: 1},
		`"NYSE" is not an ATS`:           &venues.Liquidity{Symbol: xyz, Venue: market.NYSE},
		"a size of -1":                   &venues.Liquidity{Symbol: xyz, Venue: market.ATS1, Buy: 1, Sell: -1},
		"is an option series":            &venues.Liquidity{Symbol: "SPY301220C00450000", Venue: market.ATS1},
		"post is no auction":             &venues.Auction{Symbol: xyz, Venue: market.NYSE, Kind: market.Post},
		"price of -0.01":                 &venues.Auction{Symbol: xyz, Venue: market.NYSE, Kind: market.OpeningAuction, Price: -market.Cent},
		`"EDGX" is not an away venue`:    &venues.Configure{Venue: market.EDGX},
		"fades, 101":                     &venues.Configure{Venue: market.NYSE, Patch: venues.Patch{Down: new(true), Fades: new(venues.Percent(101))}},
		"latency of -1s":                 &venues.Configure{Venue: market.NYSE, Patch: venues.Patch{Latency: new(-time.Second)}},
	} {
		if err := h.Apply(c); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v gave %v, want %q", c, err, cause)
		}
	}
	if after, _ := h.Snapshot(); !slices.Equal(before, after) {
		t.Error("the venues changed")
	}
}
