package engine

import "hash/maphash"

// names finds a session's orders by their current ClOrdID, finished ones included.
//
// It is a hash table with linear probing. A Go map took two fifths of the engine's
// time: to forget an old order it must read the ClOrdID again, from memory long
// gone cold. Here the hash and the pointer are enough.
type names struct {
	slots []nameSlot // a power of two of them, at most half in use
	count int
}

type nameSlot struct {
	hash  nameHash
	order *order
}

type nameHash uint64

// nameSeed is random so that no client can pick ClOrdIDs that collide. It decides
// only where an order is kept, never what happens to it.
var nameSeed = maphash.MakeSeed()

func hashOf(id ClOrdID) nameHash { return nameHash(maphash.String(nameSeed, string(id))) }

// wrap maps a number onto the slots.
func (n *names) wrap(i nameHash) nameHash { return i & nameHash(len(n.slots)-1) }

// slot returns the slot that holds id, or the empty one that would.
func (n *names) slot(id ClOrdID, hash nameHash) *nameSlot {
	for i := hash; ; i++ {
		if s := &n.slots[n.wrap(i)]; s.order == nil || s.hash == hash && s.order.Terms.ClOrdID == id {
			return s
		}
	}
}

func (n *names) find(id ClOrdID) *order {
	if n.count == 0 {
		return nil
	}
	return n.slot(id, hashOf(id)).order
}

// add files o under its ClOrdID, in place of any other order.
func (n *names) add(o *order) {
	if 2*n.count >= len(n.slots) {
		n.grow()
	}
	o.name = hashOf(o.Terms.ClOrdID)
	s := n.slot(o.Terms.ClOrdID, o.name)
	if s.order == nil {
		n.count++
	}
	*s = nameSlot{o.name, o}
}

func (n *names) grow() {
	old := n.slots
	n.slots = make([]nameSlot, max(8, 2*len(old)))
	for _, s := range old {
		i := s.hash
		for s.order != nil && n.slots[n.wrap(i)].order != nil {
			i++
		}
		if s.order != nil {
			n.slots[n.wrap(i)] = s
		}
	}
}

// remove takes o out, if it is still filed under that hash.
func (n *names) remove(o *order, hash nameHash) {
	if n.count == 0 {
		return
	}
	gap := n.wrap(hash)
	for ; n.slots[gap].order != o; gap = n.wrap(gap + 1) {
		if n.slots[gap].order == nil {
			return
		}
	}
	// Later entries move into the gap, unless that would put them before their own slot.
	for i := n.wrap(gap + 1); n.slots[i].order != nil; i = n.wrap(i + 1) {
		if n.wrap(i-n.slots[i].hash) >= n.wrap(i-gap) {
			n.slots[gap], gap = n.slots[i], i
		}
	}
	n.slots[gap] = nameSlot{}
	n.count--
}
