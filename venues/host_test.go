package venues_test

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/venues"
)

const xyz market.Symbol = "XYZ"

// tape is a Host with one symbol. It writes down all that it hears.
type tape struct {
	*venues.Network
	t          *testing.T
	now        market.Time
	conditions market.Conditions
	quotes     map[market.Venue]market.Quote
	heard      []string
	lastID     market.ChildID
}

func newTape(t *testing.T, behaviours venues.Behaviours) *tape {
	h := &tape{t: t, now: 1, quotes: map[market.Venue]market.Quote{}, conditions: market.Conditions{Ticks: market.StockTicks(), RoundLot: 100}}
	var err error
	if h.Network, err = venues.New(h, behaviours, 1); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { h.Close() })
	return h
}

func (h *tape) Now() market.Time { return h.now }

func (h *tape) Conditions(symbol market.Symbol) (market.Conditions, error) {
	if symbol != xyz {
		return market.Conditions{}, errors.New("not listed")
	}
	c := h.conditions
	for _, q := range h.Protected(symbol) {
		for _, s := range []market.Side{market.Buy, market.Sell} {
			if best := c.NBBO.On(s).Price; s.Best(best, q.On(s).Price) != best {
				c.NBBO.Set(s, q.On(s))
			}
		}
	}
	return c, nil
}

func (h *tape) Protected(market.Symbol) iter.Seq2[market.Venue, market.Quote] {
	return func(yield func(market.Venue, market.Quote) bool) {
		for v := range market.StockExchanges.All() {
			if !yield(v, h.quotes[v]) {
				return
			}
		}
	}
}

func (h *tape) Admit(symbol market.Symbol, _ market.Venue, _ market.Quote) error {
	_, err := h.Conditions(symbol)
	return err
}

func (h *tape) Quoted(_ market.Symbol, v market.Venue, q market.Quote) {
	h.quotes[v] = q
	h.hear("%s quotes %s x %s", v, spell(q.Bid), spell(q.Ask))
}

func (h *tape) Traded(_ market.Symbol, v market.Venue, trade market.Level) {
	h.hear("%s prints %s", v, spell(trade))
}

func (h *tape) Replied(r market.Reply) {
	if r.Kind == market.Filled {
		h.hear("#%d filled %d@%s", r.Child, r.Quantity, r.Price)
	} else {
		h.hear("#%d %s", r.Child, r.Kind)
	}
}

func (h *tape) Sweep(c market.Child) {
	delete(h.quotes, c.Venue)
	h.hear("%s swept by %s %d@%s", c.Venue, c.Side, c.Quantity, c.Limit)
}

func (h *tape) hear(format string, args ...any) {
	h.heard = append(h.heard, fmt.Sprintf(format, args...))
}

// expect lets the venues follow the market, and checks all heard since the last call.
func (h *tape) expect(want ...string) {
	h.t.Helper()
	h.Follow(xyz)
	if diff := cmp.Diff(want, h.heard); diff != "" {
		h.t.Fatalf("(-want +heard)\n%s", diff)
	}
	h.heard = nil
}

// forget drops what setting the scene has caused.
func (h *tape) forget() { h.Follow(xyz); h.heard = nil }

func (h *tape) apply(c venues.Command) {
	h.t.Helper()
	if err := h.Apply(c); err != nil {
		h.t.Fatal(err)
	}
}

func (h *tape) quote(v market.Venue, bid, ask string) {
	h.t.Helper()
	h.apply(&venues.Quote{Symbol: xyz, Venue: v, Quote: market.Quote{Bid: level(bid), Ask: level(ask)}})
}

// send routes a child such as "short 100@10.00 post hidden". They are numbered from 1.
func (h *tape) send(v market.Venue, text string) market.Child {
	h.lastID++
	words := strings.Fields(text)
	c := market.Child{ID: h.lastID, Venue: v, Symbol: xyz, Quantity: level(words[1]).Size, Limit: level(words[1]).Price}
	if words[0] != "buy" {
		c.Side = market.Sell
		_ = c.Marking.UnmarshalText([]byte(words[0])) // a plain sale stays long
	}
	flags := map[string]*bool{"iso": &c.ISO, "hidden": &c.Hidden, "onward": &c.Onward}
	for _, word := range words[2:] {
		if flags[word] != nil {
			*flags[word] = true
		} else if err := c.Handling.UnmarshalText([]byte(word)); err != nil {
			h.t.Fatal(err)
		}
	}
	h.Route(c)
	return c
}

func (h *tape) wait(d time.Duration) {
	end := h.now.Add(d)
	for at, ok := h.NextTimer(); ok && at <= end; at, ok = h.NextTimer() {
		h.now = at
		h.Deliver()
	}
	h.now = end
}

// level reads "100@10.00", or "100" for no price, or "none".
func level(text string) market.Level {
	size, at, _ := strings.Cut(text, "@")
	n, _ := strconv.Atoi(size)
	return market.Level{Price: price(at), Size: market.Quantity(n)}
}

func price(text string) market.Price {
	p, _ := market.ParsePrice(text)
	return p
}

func spell(l market.Level) string {
	if l == (market.Level{}) {
		return "none"
	}
	return fmt.Sprintf("%d@%s", l.Size, l.Price)
}
