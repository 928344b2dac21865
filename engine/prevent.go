package engine

import "github.com/edgesim/edgesim/market"

// prevents reports whether match prevention keeps the taker o from r, Rule 11.10(d).
func (o *order) prevents(r *order) bool {
	mine, theirs := o.Terms.Prevent, r.Terms.Prevent
	switch {
	case mine.Mode == NoPrevention || theirs.Mode == NoPrevention:
		return false
	case mine.Group != 0 && theirs.Group != 0 && mine.Group != theirs.Group:
		return false
	case mine.ByMPID:
		return o.mpid() == r.mpid()
	}
	return o.owner.ID.Firm == r.owner.ID.Firm
}

// prevent plans what each order gives up.
func (w *sweep) prevent(r *order) match {
	m := match{resting: r, kind: prevented}
	switch w.taker.Terms.Prevent.Mode {
	case CancelNewest:
		m.takerLoss = w.left
	case CancelOldest:
		m.quantity = r.Leaves
	case CancelBoth:
		m.takerLoss, m.quantity = w.left, r.Leaves
	case CancelSmallest:
		if w.left <= r.Leaves {
			m.takerLoss = w.left
		}
		if r.Leaves <= w.left {
			m.quantity = r.Leaves
		}
	case Decrement:
		m.quantity = min(w.left, r.Leaves)
		m.takerLoss = m.quantity
	case NoPrevention:
	}
	w.left -= m.takerLoss
	return m
}

// giveUp cancels size of an order for match prevention. The client is always
// told: it could not otherwise keep its LeavesQty.
func (e *Engine) giveUp(o *order, size market.Quantity) {
	switch {
	case size == 0:
	case size == o.Leaves:
		e.cancel(o, reasonPrevented)
	default:
		terms := *o.Terms
		terms.Quantity -= size
		o.Terms = &terms
		e.shrink(o, o.Leaves-size)
		e.report(Restated, o, Step{Reason: reasonDecremented, Quantity: size, Price: o.Ranked, Shown: o.Shown})
	}
}
