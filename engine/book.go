package engine

import (
	"slices"

	"github.com/edgesim/edgesim/market"
)

// book is one symbol on one hosted market.
type book struct {
	host    *host
	listing *listing
	halves  [2]half
	// view is the market now. The resting orders were priced under seen.
	view
	seen view
	// woken orders wait for settle to look at their prices.
	woken    []*order
	auctions []*auction
}

// half is one side of a book: its ladder, and the indexes that spare a change
// in the market from visiting orders that it does not concern.
type half struct {
	ladder
	// pegs are filed by what they follow, under the price at which their limit
	// takes over.
	pegs [references]watchlist
	// held orders are kept from the price that they want.
	held  watchlist
	stops watchlist
	// discretionary orders are queued in time priority, and filed by kind under
	// the furthest that they could ever go.
	discretionary queue
	ranges        [rangeKinds]watchlist

	// These count resting orders of the kinds that need extra care.
	floating, protectedByQDP, swappers, rerouters, allOrNone int

	qdp qdpPeriod
	// approached is the best price that an away exchange has just moved to, on
	// the contra side.
	approached market.Price
}

func newBook(h *host, l *listing) *book {
	b := &book{host: h, listing: l}
	for _, s := range sides {
		b.halves[s].ladder = ladder{side: s, lot: shares(l.lot)}
	}
	return b
}

// enrol files a resting order in the indexes that depend only on its terms.
func (h *half) enrol(o *order) {
	o.Stage = resting
	h.index(o, (*watchlist).add, 1)
}

func (h *half) index(o *order, file func(*watchlist, market.Price, *order), n int) {
	count := func(counter *int, applies bool) {
		if applies {
			*counter += n
		}
	}
	t := o.Terms
	count(&h.floating, o.floats())
	count(&h.protectedByQDP, t.QDP)
	count(&h.swappers, t.Routing == NonDisplayedSwap)
	count(&h.rerouters, t.reroutes())
	count(&h.allOrNone, t.AllOrNone)
	if o.pegged() {
		file(&h.pegs[t.Peg.reference()], t.limitTakesOver(), o)
	}
	if o.discretionary() {
		file(&h.ranges[o.rangeKind()], o.Side.Signed(t.limit())+t.Discretion, o)
	}
}

// link puts a resting order on the ladder at its prices, showing size.
func (e *Engine) link(o *order, size market.Quantity) {
	h := o.half()
	h.insert(o, size)
	if o.discretionary() {
		h.discretionary.push(discretionChain, o)
	}
	e.touch(h, o.book.listing)
}

// unlink takes an order off the ladder, if it is on it.
func (e *Engine) unlink(o *order) {
	if o.level == nil {
		return
	}
	h := o.half()
	h.remove(o)
	if o.discretionary() {
		h.discretionary.remove(discretionChain, o)
	}
	e.touch(h, o.book.listing)
}

// show changes how much of a resting order is displayed.
func (e *Engine) show(o *order, size market.Quantity) {
	o.half().show(o, size)
	e.touch(o.half(), o.book.listing)
}

// hold records whether an order is kept from the price that it wants.
func (h *half) hold(o *order, held bool) {
	switch {
	case held && !o.held:
		h.held.add(0, o)
	case o.held && !held:
		h.held.remove(0, o)
	}
	o.held = held
}

// detach takes an order from wherever it waits, into the engine's hands.
func (e *Engine) detach(o *order) {
	switch o.Stage {
	case resting:
		e.unlink(o)
		o.half().hold(o, false)
		o.half().index(o, (*watchlist).remove, -1)
		o.Ranked, o.Shown = 0, 0
	case stopped:
		o.half().stops.remove(o.stopKey(), o)
	case responding:
		a := o.book.auction(o.Terms.RespondsTo)
		a.responses = slices.DeleteFunc(a.responses, func(r *order) bool { return r == o })
	case exposed:
		e.closeAuction(o)
	case incoming, queued, away, delayed, finished:
	}
	o.Stage = incoming
}
