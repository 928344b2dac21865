package engine

import (
	"slices"

	"github.com/edgesim/edgesim/market"
)

// touch records a change to one side of a book.
func (e *Engine) touch(h *half, l *listing) {
	l.stale = l.stale || h.frontStale
	e.unsettle(l)
}

// disturb records a change to the market around a symbol's books.
func (e *Engine) disturb(l *listing) {
	l.stale = true
	e.unsettle(l)
}

func (e *Engine) unsettle(l *listing) {
	if !l.unsettled {
		l.unsettled = true
		e.unsettled = append(e.unsettled, l)
	}
}

// later has chore done within this command, once the books have settled.
func (e *Engine) later(chore func()) { e.chores = append(e.chores, chore) }

// settle follows a command through, until nothing more comes of it.
func (e *Engine) settle() {
	e.settleBooks()
	for i := 0; i < len(e.chores); i++ { // a chore may add more
		e.chores[i]()
		e.chores[i] = nil
		e.settleBooks()
	}
	e.chores = e.chores[:0]
}

func (e *Engine) settleBooks() {
	for _, l := range e.unsettled { // settling one symbol never unsettles another
		for more := true; more; {
			more = e.settleStep(l)
		}
		l.unsettled = false
		for _, b := range l.books {
			e.watchQDP(b)
		}
	}
	e.unsettled = e.unsettled[:0]
}

// settleStep does the most pressing thing that a symbol's books need, and
// reports whether there was any. Pegs go first, so that nothing trades with one
// at a stale price.
func (e *Engine) settleStep(l *listing) bool {
	l.refresh()
	return slices.ContainsFunc(l.books, (*book).restless) &&
		(slices.ContainsFunc(l.books, e.follow) ||
			slices.ContainsFunc(l.books, e.moveDisplayed) ||
			slices.ContainsFunc(l.books, e.reviewAuctions) ||
			slices.ContainsFunc(l.books, e.uncross))
}

// restless reports whether a book might need anything. After most commands none does.
func (b *book) restless() bool {
	return b.view != b.seen || len(b.woken) > 0 || len(b.auctions) > 0 || b.overlaps() ||
		b.halves[market.Buy].approached != 0 || b.halves[market.Sell].approached != 0
}
