package engine_test

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/market"
)

// reference is a slow, plain matcher for one stock on one market, written from
// the filings and docs/rules.md. It shares only data types with the engine, and
// works everything out afresh by scanning one slice of orders.
type reference struct {
	mdoRemoves bool // as on EDGA
	now        market.Time
	orders     []*refOrder // oldest timestamp first
	quotes     map[market.Venue]market.Quote
	qdpEnds    map[sign]market.Time
	trades     []refTrade
	seen       coverage

	// The NBBO, and this book's best displayed prices of any size, both without
	// pegs. They stand still while an order sweeps.
	nbbo, top map[sign]worth
}

// coverage counts the cases that a comparison is worth little without.
type coverage struct{ trades, discretion, withheld, removedAtPeriodEnd int }

// sign is +1 for a buy and -1 for a sell. A worth is a price times the sign, so
// on either side more is more aggressive, and a contra price is its negative.
type (
	sign  int64
	worth int64
)

const (
	buys, sells sign  = 1, -1
	nothing     worth = -math.MaxInt64 // so a missing contra quote limits nothing

	refLot    = 100
	refPeriod = 2 * time.Millisecond
)

type refOrder struct {
	*engine.Order
	sign          sign
	leaves        market.Quantity
	limit, offset worth
	displayed     bool
	addOnly       bool
	lifted        bool // off the book, on its way to a new price
	place
	// locking is the price that a slid order was first ranked at, and waits to show.
	locking worth
}

// place is where an order rests: nothing for one that is off the book, or not shown.
type place struct{ ranked, shown worth }

var nowhere = place{nothing, nothing}

type refTrade struct {
	Remover, Adder engine.ClOrdID
	Price          market.Price
	Size           market.Quantity
}

func newReference(m market.Venue) *reference {
	return &reference{
		mdoRemoves: m == market.EDGA, now: opening, quotes: map[market.Venue]market.Quote{},
		nbbo: map[sign]worth{buys: nothing, sells: nothing}, top: map[sign]worth{buys: nothing, sells: nothing},
		qdpEnds: map[sign]market.Time{},
	}
}

func (w worth) price() market.Price {
	if w == nothing {
		return 0
	}
	return market.Price(max(w, -w))
}

func (w worth) tick() worth {
	if w.price() < market.Dollar {
		return worth(market.Cent / 100)
	}
	return worth(market.Cent)
}

func (r *reference) apply(now market.Time, c engine.Command) []refTrade {
	r.trades = nil
	for r.now < now {
		r.now = r.now.Add(time.Millisecond)
		if r.now == r.qdpEnds[buys] || r.now == r.qdpEnds[sells] {
			before := len(r.trades)
			r.settle()
			r.seen.removedAtPeriodEnd += len(r.trades) - before
		}
	}
	switch c := c.(type) {
	case *engine.NewOrder:
		r.enter(c.Order)
	case *engine.Cancel:
		r.cancel(c.Target.ClOrdID)
	case *engine.AwayQuote:
		r.quotes[c.Venue] = c.Quote
	}
	r.settle()
	return r.trades
}

func (r *reference) enter(t *engine.Order) {
	o := &refOrder{Order: t, sign: buys, leaves: t.Quantity, limit: -nothing, place: nowhere, locking: nothing}
	if t.Side == market.Sell {
		o.sign = sells
	}
	if t.Limit != 0 {
		o.limit = worth(o.sign) * worth(t.Limit)
	}
	o.offset = worth(o.sign) * worth(t.Offset)
	if t.QDP && !t.HasOffset {
		o.offset = -worth(market.Cent)
	}
	byDefault := t.Peg == engine.NoPeg || t.Peg == engine.MDO && !t.QDP
	o.displayed = t.Display == engine.VisiblePeg || t.Display == engine.DefaultDisplay && byDefault
	o.addOnly = t.Peg == engine.MDO && (t.Routing == engine.PostOnly || !t.QDP && !r.mdoRemoves)

	r.sweep(o, r.pegged(o), t.ISO)
	r.requote()
	to := r.arrival(o)
	if t.ISO && o.displayed {
		to = place{o.limit, o.limit}
	}
	if t.TimeInForce != engine.IOC {
		r.rest(o, to)
	}
}

// rest gives what is left of an order its place, and a new timestamp.
func (r *reference) rest(o *refOrder, at place) {
	switch {
	case at.shown != at.ranked && o.displayed:
		o.locking = at.ranked
	case at.shown == o.locking:
		o.locking = nothing
	}
	if o.place, o.lifted = at, false; o.leaves > 0 {
		r.orders = append(r.orders, o)
	}
}

func (r *reference) remove(o *refOrder) {
	r.orders = slices.DeleteFunc(r.orders, func(other *refOrder) bool { return other == o })
}

func (r *reference) cancel(name engine.ClOrdID) {
	for _, o := range r.orders {
		if o.ClOrdID == name {
			nbb := r.national(o.sign)
			// Some of this book's display must be at the NBB itself, and not only inside it.
			atNBB := o.shown >= nbb && r.showing(o.sign, nbb, true) > r.showing(o.sign, nbb+1, true)
			r.remove(o)
			if atNBB && r.showing(o.sign, nbb, true) < refLot {
				r.deplete(o)
			}
			return
		}
	}
}

// deplete starts an active period if what an order has lost leaves the best
// displayed price short of a round lot, Rule 11.8(g)(10).
func (r *reference) deplete(o *refOrder) {
	if o.shown != nothing && r.showing(o.sign, o.shown, true) < refLot {
		r.qdpEnds[o.sign] = r.now.Add(refPeriod)
	}
}

// class orders the orders at one price.
func (o *refOrder) class() int {
	switch {
	case o.displayed:
		return 0
	case o.Peg == engine.NoPeg:
		return 1
	case o.Peg == engine.MidpointPeg, o.Peg == engine.UnlockedMidpointPeg:
		return 3
	}
	return 2
}

// queue is one side of the book, by price, class and time.
func (r *reference) queue(s sign) []*refOrder {
	side := slices.DeleteFunc(slices.Clone(r.orders), func(o *refOrder) bool { return o.sign != s || o.ranked == nothing })
	slices.SortStableFunc(side, func(a, b *refOrder) int {
		return cmp.Or(cmp.Compare(b.ranked, a.ranked), cmp.Compare(a.class(), b.class()))
	})
	return side
}

// bounds gives the prices that an order may trade at, as the other side sees
// them: within its reach, and through no away quote, Rule 611.
func (r *reference) bounds(o *refOrder, ranked worth, iso bool) (least, most worth) {
	least, most = -r.discretion(o, ranked), -nothing
	if r.withheld(o) {
		least = -ranked
	}
	if !iso && !r.crossed() {
		least, most = max(least, r.away(-o.sign)), -r.away(o.sign)
	}
	return least, most
}

// curbed takes a resting MDO's discretion away if its own trades have just started a period.
func (r *reference) curbed(o *refOrder, least worth) worth {
	if o.shown != nothing && r.withheld(o) {
		return max(least, -o.ranked)
	}
	return least
}

func (r *reference) mayRemove(o *refOrder, ranked worth) bool {
	return !o.addOnly && ranked != nothing && !r.sitsOut(o)
}

// sweep has an order that arrives or moves remove all that it can.
func (r *reference) sweep(o *refOrder, ranked worth, iso bool) {
	if r.mayRemove(o, ranked) {
		least, most := r.bounds(o, ranked, iso)
		r.meetRanked(o, r.queue(-o.sign), least, most)
		r.meetDiscretion(o, least, most)
	}
}

// meetRanked trades with contra orders at their own prices. A hidden one never
// trades through what is displayed against it.
func (r *reference) meetRanked(o *refOrder, contras []*refOrder, least, most worth) {
	for _, contra := range contras {
		least = r.curbed(o, least)
		at := min(contra.ranked, most)
		if !contra.displayed {
			at = min(at, -r.top[o.sign])
		}
		if o.leaves > 0 && at >= least && !r.sitsOut(contra) {
			r.trade(o, contra, at)
		}
	}
}

// meetDiscretion trades with contra MDOs, oldest first, at the least that each must pay.
func (r *reference) meetDiscretion(o *refOrder, least, most worth) {
	for _, contra := range slices.Clone(r.orders) {
		switch least = r.curbed(o, least); {
		case o.leaves == 0, contra.sign == o.sign, contra.ranked == nothing, contra.ranked >= least:
		case min(r.discretion(contra, contra.ranked), most) < least:
		case r.withheld(contra):
			r.seen.withheld++
		default:
			r.seen.discretion++
			r.trade(o, contra, least)
		}
	}
}

func (r *reference) trade(remover, adder *refOrder, at worth) {
	size := min(remover.leaves, adder.leaves)
	r.trades = append(r.trades, refTrade{remover.ClOrdID, adder.ClOrdID, at.price(), size})
	r.seen.trades++
	for _, o := range []*refOrder{remover, adder} {
		o.leaves -= size
		r.deplete(o)
		if o.leaves == 0 {
			r.remove(o)
		}
	}
}

// settle moves orders and lets resting ones remove, until nothing changes.
func (r *reference) settle() {
	for changed := true; changed; {
		r.requote()
		changed = r.moveFollower() || r.moveDisplayed() || r.uncross() || r.take(false) || r.take(true)
	}
}

func (o *refOrder) follows() bool { return o.Peg != engine.NoPeg || !o.displayed }

// moveFollower lifts every pegged or hidden order that is out of place, and
// brings back the oldest as if it had just arrived.
func (r *reference) moveFollower() bool {
	for _, o := range r.orders {
		if o.follows() && r.due(o) != o.place {
			o.place, o.lifted = nowhere, true
		}
	}
	i := slices.IndexFunc(r.orders, func(o *refOrder) bool { return o.lifted })
	if i < 0 {
		return false
	}
	o := r.orders[i]
	r.remove(o)
	r.sweep(o, r.pegged(o), false)
	r.requote()
	r.rest(o, r.arrival(o))
	return true
}

// moveDisplayed moves the oldest of the other orders that are out of place.
func (r *reference) moveDisplayed() bool {
	for _, o := range r.orders {
		if to := r.due(o); to != o.place {
			r.remove(o)
			if steppingBack := to.shown == o.shown && to.ranked < o.ranked; !steppingBack {
				o.place = nowhere
				r.sweep(o, to.ranked, false)
			}
			r.rest(o, to)
			return true
		}
	}
	return false
}

// uncross trades orders that have come to meet at their ranked prices. The later removes.
func (r *reference) uncross() bool {
	before := len(r.trades)
	for i, o := range r.orders {
		meets := func(contra *refOrder) bool { return contra.sign != o.sign && contra.ranked >= -o.ranked }
		if !r.mayRemove(o, o.ranked) || !slices.ContainsFunc(r.orders[:i], meets) {
			continue
		}
		earlier := slices.DeleteFunc(r.queue(-o.sign), func(contra *refOrder) bool { return slices.Index(r.orders, contra) > i })
		least, most := r.bounds(o, o.ranked, false)
		if r.meetRanked(o, earlier, max(least, -o.ranked), most); len(r.trades) > before {
			return true
		}
	}
	return false
}

// take lets the oldest resting MDO that can do so remove: from the orders ranked
// in its range, or else from the contra MDOs' ranges. It leaves alone an add-only
// order that has come to lock it.
func (r *reference) take(fromRanges bool) bool {
	before := len(r.trades)
	for i, o := range r.orders {
		if o.Peg != engine.MDO || !r.mayRemove(o, o.ranked) {
			continue
		}
		least, most := r.bounds(o, o.ranked, false)
		if fromRanges {
			r.meetDiscretion(o, least, most)
		} else {
			r.meetRanked(o, slices.DeleteFunc(r.queue(-o.sign), func(contra *refOrder) bool {
				return contra.addOnly && contra.ranked >= -o.ranked && slices.Index(r.orders, contra) > i
			}), least, most)
		}
		if len(r.trades) > before {
			return true
		}
	}
	return false
}
