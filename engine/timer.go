package engine

import (
	"container/heap"
	"slices"

	"github.com/edgesim/edgesim/market"
)

// timer is something to look at again later. One whose cause has gone finds
// nothing to do.
type timer struct {
	At market.Time
	// Stamp orders the timers of one moment.
	Stamp  stamp
	Kind   timerKind
	Ref    uint64
	Symbol market.Symbol
}

type timerKind uint8

const (
	qdpTimer timerKind = iota
	auctionTimer
	expiryTimer
	venueTimer
	ackTimer
)

// timers is a heap, earliest first.
type timers []timer

func (t timers) Len() int      { return len(t) }
func (t timers) Swap(i, j int) { t[i], t[j] = t[j], t[i] }
func (t timers) Less(i, j int) bool {
	return t[i].At < t[j].At || t[i].At == t[j].At && t[i].Stamp < t[j].Stamp
}

func (t *timers) Push(x any) { *t = append(*t, x.(timer)) }

func (t *timers) Pop() any {
	last := (*t)[len(*t)-1]
	*t = (*t)[:len(*t)-1]
	return last
}

func (e *Engine) schedule(t timer) {
	if len(e.Timers) == cap(e.Timers) {
		e.dropSpentTimers()
	}
	e.LastStamp++
	t.Stamp = e.LastStamp
	heap.Push(&e.Timers, t)
}

// dropSpentTimers keeps the timers of finished orders and children from piling up
// until they are due. It leaves room for as many again, so it is seldom needed.
func (e *Engine) dropSpentTimers() {
	e.Timers = slices.DeleteFunc(e.Timers, func(t timer) bool {
		o := e.orders.find(OrderID(t.Ref))
		return t.Kind == expiryTimer && (o == nil || !o.open()) || t.Kind == venueTimer && e.children[market.ChildID(t.Ref)] == nil
	})
	e.Timers = slices.Grow(e.Timers, len(e.Timers)+minTimerRoom)
	heap.Init(&e.Timers)
}

const minTimerRoom = 64

// NextTimer returns when the engine next has something to do unbidden. There is
// always such a time, if only the end of the day.
func (e *Engine) NextTimer() (market.Time, bool) {
	if len(e.Timers) > 0 {
		return min(e.Timers[0].At, e.nextTurn), true
	}
	return e.nextTurn, true
}

// advance does all that falls due by now, each thing at its own time.
func (e *Engine) advance(now market.Time) {
	for at, _ := e.NextTimer(); at <= max(now, e.Clock); at, _ = e.NextTimer() {
		e.Clock = max(e.Clock, at)
		if len(e.Timers) > 0 && e.Timers[0].At == at {
			e.fire(heap.Pop(&e.Timers).(timer))
		} else {
			e.turn()
		}
		e.settle()
	}
	e.Clock = max(e.Clock, now)
}

func (e *Engine) fire(t timer) {
	switch t.Kind {
	case qdpTimer, auctionTimer:
		e.unsettle(e.listings[t.Symbol])
	case venueTimer:
		e.giveUpOn(market.ChildID(t.Ref))
	case expiryTimer:
		if o := e.orders.find(OrderID(t.Ref)); o != nil {
			e.withdraw(o, reasonExpired)
		}
	case ackTimer:
		e.acknowledgeLate(e.orders.find(OrderID(t.Ref)))
	}
}
