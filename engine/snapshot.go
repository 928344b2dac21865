package engine

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"maps"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"github.com/edgesim/edgesim/market"
	"github.com/edgesim/edgesim/routing"
)

// snapshot holds facts, not the commands that led to them, so that a release
// with corrected rules need not decide them again. Gob matches fields by name:
// those of the facts structs may be added to, but never renamed.
type snapshot struct {
	Engine   engineFacts
	QDP      exact[[]ConfigureQDP]
	Listings []savedListing
	Sessions []sessionFacts
	// Orders are the open ones by ID, then the finished ones as they finished.
	Orders   []savedOrder
	Children []*child
}

type savedListing struct {
	Facts listingFacts
	Books []savedBook
}

type savedBook struct {
	Market   market.Venue
	QDP      [2]qdpPeriod
	Auctions []auctionFacts
}

type savedOrder struct {
	Facts orderFacts
	// Session is an index into snapshot.Sessions.
	Session int
	// Named: its ClOrdID finds it.
	Named, Held bool
}

// exact saves a value that gob would not: it drops a pointer to false or zero.
type exact[T any] struct{ Value T }

func (x exact[T]) GobEncode() ([]byte, error) { return cbor.Marshal(x.Value) }

func (x *exact[T]) GobDecode(data []byte) error { return anyText.Unmarshal(data, &x.Value) }

// anyText decodes a client's strings whether or not they are UTF-8.
var anyText, _ = cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid}.DecMode()

// Snapshot returns the engine's state, for Restore.
func (e *Engine) Snapshot() ([]byte, error) {
	s := snapshot{Engine: e.engineFacts}
	for _, h := range e.hosts {
		if h.qdpChange.Market != market.NoVenue {
			s.QDP.Value = append(s.QDP.Value, h.qdpChange)
		}
	}
	for _, l := range e.listed {
		s.Listings = append(s.Listings, l.save())
	}
	index := map[*session]int{}
	for i, owner := range e.sessions.all {
		s.Sessions, index[owner] = append(s.Sessions, owner.sessionFacts), i
	}
	r := &e.orders
	orders := r.byID((*order).open)
	for _, t := range slices.Concat(r.finished[r.oldest:], r.finished[:r.oldest]) {
		orders = append(orders, t.order)
	}
	s.Orders = make([]savedOrder, len(orders))
	for i, o := range orders {
		s.Orders[i] = savedOrder{o.orderFacts, index[o.owner], o.owner.named.find(o.Terms.ClOrdID) == o, o.held}
	}
	s.Children = slices.SortedFunc(maps.Values(e.children), func(a, b *child) int { return cmp.Compare(a.ID, b.ID) })

	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(&s); err != nil {
		return nil, fmt.Errorf("saving the engine: %w", err)
	}
	return data.Bytes(), nil
}

func (l *listing) save() savedListing {
	saved := savedListing{Facts: l.listingFacts}
	for _, b := range l.books {
		book := savedBook{Market: b.host.Market, QDP: [2]qdpPeriod{b.halves[market.Buy].qdp, b.halves[market.Sell].qdp}}
		for _, a := range b.auctions {
			book.Auctions = append(book.Auctions, a.auctionFacts)
		}
		saved.Books = append(saved.Books, book)
	}
	return saved
}

// Restore returns the engine that made a snapshot. The rules may differ from
// those that it ran under, and hold from now on.
func Restore(rules Rules, data []byte) (*Engine, error) {
	var s snapshot
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&s); err != nil {
		return nil, fmt.Errorf("reading the engine's snapshot: %w", err)
	}
	s.Engine.DRT = carryOver(s.Engine.DRT, routing.NewDRT(rules.Seed, rules.Scores))
	e, err := newEngine(rules, s.Engine)
	if err != nil {
		return nil, err
	}
	for _, change := range s.QDP.Value {
		if err := change.apply(e); err != nil {
			return nil, err
		}
	}
	for _, saved := range s.Listings {
		l := e.draft(saved.Facts.Symbol)
		saved.Facts.PreviousClose = cmp.Or(saved.Facts.PreviousClose, l.PreviousClose)
		l.listingFacts = saved.Facts
		e.add(l)
	}
	for _, c := range s.Children {
		e.children[c.ID] = c
	}
	open, err := e.restoreOrders(&s)
	if err != nil {
		return nil, err
	}
	e.restoreBooks(&s, open)
	return e, e.listConfigured()
}

// carryOver keeps the record of the ATSs that are still configured.
func carryOver(saved, configured routing.DRT) routing.DRT {
	configured.Draws = saved.Draws
	for i, fresh := range configured.Standings {
		for _, standing := range saved.Standings {
			if standing.Venue == fresh.Venue && standing.Orders > 0 {
				configured.Standings[i] = standing
			}
		}
	}
	return configured
}

// restoreOrders gives the sessions their orders, and returns the open ones.
func (e *Engine) restoreOrders(s *snapshot) (open []*order, err error) {
	for _, facts := range s.Sessions {
		e.session(facts.ID).sessionFacts = facts
	}
	for _, owner := range e.sessions.all {
		*owner.port = e.Port(owner.ID)
	}
	for i := range s.Orders {
		saved := &s.Orders[i]
		owner := e.sessions.all[saved.Session]
		o := e.orders.add(saved.Facts.ID)
		o.orderFacts, o.owner = saved.Facts, owner
		o.Terms = cmp.Or(o.Terms, &Order{}) // gob leaves out terms that are all zero
		o.book = e.book(owner.ID.Market, o.Terms.Symbol)
		if saved.Named {
			owner.named.add(o)
		}
		switch {
		case !o.open():
			e.orders.justFinished = append(e.orders.justFinished, o)
			continue
		case o.book == nil:
			return nil, fmt.Errorf("order %s is open on %s, which is no longer hosted", o.ID, owner.ID.Market)
		case o.Terms.Bulk:
			owner.quotes[quoteKey{o.Terms.Symbol, o.Side}] = o
		}
		owner.open.push(ownerChain, o)
		owner.openCount++
		o.half().hold(o, saved.Held)
		open = append(open, o)
	}
	e.orders.sweepUp()
	return open, nil
}

// restoreBooks puts the open orders back where they waited, in their old priority.
func (e *Engine) restoreBooks(s *snapshot, open []*order) {
	for i, saved := range s.Listings {
		for _, facts := range saved.Books {
			b := e.listed[i].book(facts.Market)
			if b == nil {
				continue
			}
			b.halves[market.Buy].qdp, b.halves[market.Sell].qdp = facts.QDP[market.Buy], facts.QDP[market.Sell]
			for _, a := range facts.Auctions {
				b.auctions = append(b.auctions, &auction{auctionFacts: a, exposed: e.orders.find(a.Exposed)})
			}
		}
	}
	slices.SortFunc(open, byStamp)
	for _, o := range open {
		switch o.Stage {
		case resting:
			if o.half().enrol(o); o.Ranked != 0 {
				e.link(o, o.ShownSize)
			}
		case stopped:
			o.half().stops.add(o.stopKey(), o)
		case responding:
			a := o.book.auction(o.Terms.RespondsTo)
			a.responses = append(a.responses, o)
		default:
		}
	}
	for _, l := range e.listed {
		l.stale, l.unsettled = true, false
		l.refresh()
		for _, b := range l.books {
			b.seen = b.view
		}
	}
	e.unsettled = nil
}
