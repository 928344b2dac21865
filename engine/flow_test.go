package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

const (
	stock  market.Symbol = "XYZ"
	series market.Symbol = "XYZ301220C00010000"
)

var opening = market.NewDate(2020, time.December, 14).At(10 * time.Hour)

// flow makes seeded random commands of every kind around one price, and plays
// the away venues badly: late, in part, or not at all.
type flow struct {
	*rand.Rand
	symbol market.Symbol
	centre market.Price
	ticks  market.Ticks
	lot    market.Quantity
	hosts  []market.Venue
	away   []market.Venue
	// mirrorable leaves out short sales, which have no mirror image.
	mirrorable bool

	now      market.Time
	names    int
	open     []engine.Event
	children []market.Child
	auctions []engine.Event
}

func newFlow(seed uint64, symbol market.Symbol, centre market.Price) *flow {
	f := &flow{Rand: rand.New(rand.NewPCG(seed, 0)), symbol: symbol, centre: centre, now: opening}
	f.ticks, f.lot = market.StockTicks(), 100
	f.hosts, f.away = []market.Venue{market.EDGX, market.EDGX, market.EDGA}, []market.Venue{market.NYSE, market.NASDAQ, market.BYX}
	if symbol == series {
		f.ticks, f.lot = market.Ticks{Below: market.Cent, Above: market.Cent}, 2
		f.hosts, f.away = []market.Venue{market.CBOE}, []market.Venue{market.ISE, market.PHLX}
	}
	return f
}

func pick[T any](f *flow, choices ...T) T { return choices[f.IntN(len(choices))] }

func (f *flow) chance(percent int) bool { return f.IntN(100) < percent }

// price is from least to most ticks more aggressive than the centre.
func (f *flow) price(s market.Side, least, most int) market.Price {
	n, toward, price := least+f.IntN(most-least+1), s.Opposite(), f.centre
	if n < 0 {
		n, toward = -n, s
	}
	for range n {
		price = f.ticks.Behind(toward, price)
	}
	return price
}

func (f *flow) size() market.Quantity {
	return pick(f, f.lot, f.lot, 2*f.lot, 3*f.lot, 10*f.lot, f.lot/2, 1+market.Quantity(f.Int32N(int32(4*f.lot))))
}

func (f *flow) name() engine.ClOrdID {
	f.names++
	return engine.ClOrdID(fmt.Sprint("o", f.names))
}

func (f *flow) session() engine.Session {
	return engine.Session{Market: pick(f, f.hosts...), Firm: pick(f, "ALFA", "BRAVO")}
}

func (f *flow) next() engine.Command {
	switch roll := f.IntN(100); {
	case f.now > f.now.Date().At(16*time.Hour) && roll < 5:
		f.now = (f.now.Date() + 7).At(10 * time.Hour)
		return &engine.Tick{}
	case len(f.children) > 0 && f.chance(55):
		return f.reply()
	case len(f.auctions) > 0 && f.chance(25):
		return f.response()
	case len(f.open) > 0 && (roll < 10 || len(f.open) > 30 && roll < 50):
		o := pick(f, f.open...)
		return &engine.Cancel{Session: o.Port.Session, ClOrdID: f.name(), Target: engine.Target{OrderID: o.OrderID}}
	case len(f.open) > 0 && roll < 18:
		return f.replace()
	case roll < 36:
		return f.quote()
	case roll < 40:
		return f.upset()
	case roll < 48:
		f.now = f.now.Add(pick(f, time.Millisecond, time.Millisecond, 2*time.Millisecond, 30*time.Millisecond, time.Second))
		return &engine.Tick{}
	}
	return &engine.NewOrder{Session: f.session(), Order: f.order()}
}

// observe keeps track of what later commands can refer to.
func (f *flow) observe(events []engine.Event) {
	for _, ev := range events {
		switch {
		case ev.Kind == engine.Accepted && ev.Port.Firm != "":
			f.open = append(f.open, ev)
		case ev.Kind == engine.Routed && !market.Hosted.Has(ev.Venue):
			f.children = append(f.children, ev.More.Child)
		case ev.Kind == engine.AuctionNotice:
			f.auctions = append(f.auctions[max(len(f.auctions)-1, 0):], ev)
		case ev.Leaves == 0:
			f.open = slices.DeleteFunc(f.open, func(o engine.Event) bool { return o.OrderID == ev.OrderID })
		}
	}
}

func (f *flow) order() *engine.Order {
	s := pick(f, market.Buy, market.Sell)
	t := &engine.Order{ClOrdID: f.name(), Symbol: f.symbol, Side: s, Quantity: f.size(), Limit: f.price(s, -5, 3)}
	t.Routing = pick(f, engine.DefaultRouting, engine.BookOnly, engine.BookOnly, engine.BookOnly, engine.PostOnly, engine.SuperAggressive, engine.Aggressive)
	if f.chance(10) {
		t.Prevent = engine.Prevention{Mode: engine.PreventMode(1 + f.IntN(5))}
	}
	switch roll := f.IntN(100); {
	case roll < 15:
		t.TimeInForce, t.Routing = pick(f, engine.IOC, engine.IOC, engine.FOK), pick(f, engine.DefaultRouting, engine.BookOnly)
		t.ISO, t.Limit = f.chance(20), f.price(s, -1, 5)
		if f.chance(15) {
			t.MinQuantity = 1 + t.Quantity/2
		}
	case roll < 18:
		t.Type, t.Limit, t.Routing = engine.Market, 0, engine.DefaultRouting
	case roll < 21:
		t.Type, t.Stop = engine.StopLimit, f.price(s, -2, 3)
	case roll < 23:
		t.ISO, t.Routing = true, engine.BookOnly
	case roll < 26:
		t.TimeInForce, t.Expires = engine.GTD, f.now.Add(time.Second)
	case roll < 33:
		t.MaxFloor = f.lot
	case f.symbol == series:
		f.asOption(t)
	default:
		f.asStock(t)
	}
	if s == market.Sell && f.symbol == stock && !f.mirrorable {
		t.Marking = pick(f, market.Long, market.Short, market.Short, market.ShortExempt)
	}
	return t
}

func (f *flow) asOption(t *engine.Order) {
	t.Capacity, t.AllOrNone = pick(f, engine.Customer, engine.Firm, engine.MarketMaker), f.chance(30)
	t.Display = pick(f, engine.DefaultDisplay, engine.PriceAdjustMultiple, engine.CancelBack)
	if t.Routing == engine.DefaultRouting {
		t.Remainder, t.Strategy = engine.Remainder(f.IntN(5)), pick(f, routing.Name("ROUT"), "SWPA")
	}
	if f.chance(20) {
		t.Access = engine.SkipExposure
	}
}

func (f *flow) asStock(t *engine.Order) {
	tick := f.ticks.At(f.centre)
	switch roll := f.IntN(100); {
	case roll < 30:
		t.Peg, t.QDP, t.Limit = engine.MDO, f.chance(60), pick(f, 0, f.price(t.Side, -2, 4), f.price(t.Side, -2, 4))
		t.Routing = pick(f, engine.DefaultRouting, engine.DefaultRouting, engine.PostOnly)
		t.Display = pick(f, engine.DefaultDisplay, engine.Hidden, engine.VisiblePeg)
	case roll < 50:
		t.Peg = pick(f, engine.PrimaryPeg, engine.MarketPeg, engine.MidpointPeg, engine.MidpointPeg, engine.UnlockedMidpointPeg)
		t.Routing, t.Limit = pick(f, engine.BookOnly, engine.PostOnly, engine.NonDisplayedSwap), pick(f, 0, t.Limit)
	case roll < 65:
		t.Display, t.Routing = pick(f, engine.Hidden, engine.Hidden, engine.HiddenCancelBack), pick(f, t.Routing, engine.NonDisplayedSwap)
		t.MinQuantity = pick(f, 0, 0, t.Quantity)
	case roll < 70:
		t.Discretion = tick * market.Price(1+f.IntN(3))
	case roll < 80:
		t.Strategy = pick(f, routing.Name("ROUX"), "ROUZ", "INET", "RDOT", "ALLB", "SWPA", "ROUC", "ROOC", "ROCO")
		t.Routing, t.Limit = engine.DefaultRouting, f.price(t.Side, -1, 5)
	case roll < 83:
		t.Routing, t.Destination = engine.PostAway, pick(f, market.NYSE, market.EDGA, market.EDGX)
	default:
		t.Display = engine.Display(f.IntN(int(engine.CancelBack) + 1))
	}
	if follows := t.Peg == engine.MDO || t.Peg == engine.PrimaryPeg || t.Peg == engine.MarketPeg; follows && f.chance(40) {
		t.HasOffset, t.Offset = true, t.Side.Signed(tick*market.Price(f.IntN(5)-2))
	}
}

func (f *flow) replace() engine.Command {
	o := pick(f, f.open...)
	c := &engine.Replace{Session: o.Port.Session, ClOrdID: f.name(), Target: engine.Target{OrderID: o.OrderID}, CancelOnReject: f.chance(10)}
	if f.chance(60) {
		c.Quantity = new(f.size())
	}
	if f.chance(50) {
		c.Limit = f.price(o.Order.Side, -5, 3)
	}
	if f.chance(10) {
		c.MaxFloor = new(pick(f, 0, f.lot, 2*f.lot))
	}
	if o.Order.Side == market.Sell && !f.mirrorable && f.chance(20) {
		c.Marking = new(pick(f, market.Long, market.Short))
	}
	return c
}

func (f *flow) twoSided(most int) (q market.Quote) {
	for _, s := range []market.Side{market.Buy, market.Sell} {
		if f.chance(85) {
			q.Set(s, market.Level{Price: f.price(s, -5, most), Size: f.lot * market.Quantity(1+f.IntN(5))})
		}
	}
	return q
}

func (f *flow) quote() engine.Command {
	if f.symbol == series && f.chance(20) {
		return &engine.BulkQuote{Session: f.session(), QuoteID: f.name(), Entries: []engine.QuoteEntry{{ID: "q", Symbol: series, Quote: f.twoSided(0)}}}
	}
	return &engine.AwayQuote{Symbol: f.symbol, Venue: pick(f, f.away...), Quote: f.twoSided(pick(f, -1, -1, -1, -1, 2))}
}

// upset is one of the rare things.
func (f *flow) upset() engine.Command {
	switch roll := f.IntN(100); {
	case roll < 15:
		return &engine.UpdateSymbol{Symbol: f.symbol, ShortSaleRestricted: new(f.chance(60))}
	case roll < 35:
		return &engine.UpdateSymbol{Symbol: f.symbol, Halted: new(f.chance(15))}
	case roll < 50:
		return &engine.UpdateSymbol{Symbol: f.symbol, LowerBand: new(pick(f, 0, 0, f.price(market.Sell, -1, 4))), UpperBand: new(pick(f, 0, 0, f.price(market.Buy, -1, 4)))}
	case roll < 60:
		return &engine.SelfHelp{Venue: pick(f, f.away...), Declared: f.chance(30)}
	case roll < 70:
		return &engine.AwayTrade{Symbol: f.symbol, Venue: f.away[0], Price: f.price(market.Buy, -3, 3), Quantity: f.lot}
	case roll < 74:
		return &engine.Disconnect{Session: f.session()}
	case roll < 78:
		return &engine.MassCancel{Session: f.session(), ClOrdID: f.name()}
	case roll < 80:
		// To just before the open, the closing call or the close, or to the next morning.
		const second = time.Second
		f.now = max(f.now, f.now.Date().At(pick(f, 955*time.Minute-second, 960*time.Minute-second)))
		if f.chance(50) {
			f.now = (f.now.Date() + 7).At(pick(f, 570*time.Minute-second, 10*time.Hour))
		}
		return &engine.Tick{}
	case len(f.open) == 0:
		return &engine.Tick{}
	}
	kind := pick(f, engine.ForceFill, engine.ForceCancel, engine.TooLate, engine.FillOnCancel, engine.Bust, engine.ForceDoneForDay, engine.DelayAck)
	if kind == engine.DelayAck {
		return &engine.Arm{Session: f.session(), Script: []engine.Outcome{{Kind: kind, Delay: 2 * time.Millisecond}}}
	}
	return &engine.Force{Order: pick(f, f.open...).OrderID, Outcome: engine.Outcome{Kind: kind, Quantity: pick(f, 0, f.lot/2)}}
}

func (f *flow) response() engine.Command {
	notice := pick(f, f.auctions...)
	s := notice.Order.Side.Opposite()
	if f.chance(30) {
		f.auctions = nil
	}
	return &engine.NewOrder{Session: f.session(), Order: &engine.Order{
		ClOrdID: f.name(), Symbol: series, Side: s, RespondsTo: engine.AuctionID(notice.Ref),
		Quantity: 1 + market.Quantity(f.Int32N(int32(notice.Quantity))), Limit: notice.Price + s.Signed(market.Cent*market.Price(f.IntN(4)-2)),
	}}
}

func (f *flow) reply() engine.Command {
	i := f.IntN(len(f.children))
	c := &f.children[i]
	r := market.Reply{Child: c.ID, Venue: c.Venue, Symbol: c.Symbol, Side: c.Side}
	r.Kind = pick(f, market.Filled, market.Filled, market.Returned, market.Returned, market.Returned, market.Rejected)
	if c.Handling >= market.Post && f.chance(50) {
		r.Kind = market.Held
	}
	if r.Kind == market.Filled {
		r.Price, r.Quantity = c.Side.Cap(c.Limit, f.price(c.Side, 0, 3)), c.Quantity
		if c.Handling != market.AllOrNothing {
			r.Quantity = min(r.Quantity, f.size())
		}
		c.Quantity -= r.Quantity
	}
	if c.Quantity == 0 || r.Kind >= market.Returned {
		f.children = slices.Delete(f.children, i, i+1)
	}
	return &engine.VenueReply{Reply: r}
}
