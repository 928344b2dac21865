package engine

import "hash/maphash"

// names finds a session's orders by their current ClOrdID, finished ones included.
//
// It is a hash table with linear probing. A Go map took two fifths of the engine's
// time: to forget an old order it must read the ClOrdID again, from memory long
// gone cold. Here the hash and the pointer are enough. The hashes lie apart, so
// that finding a ClOrdID unused, which every request does, reads little memory.
type names struct {
	hashes []nameHash // a power of two of them; zero is an empty slot
	orders []*order
	count  int
}

type nameHash uint32

// nameSeed is random so that no client can pick ClOrdIDs that collide. It decides
// only where an order is kept, never what happens to it.
var nameSeed = maphash.MakeSeed()

func hashOf(id ClOrdID) nameHash { return nameHash(maphash.String(nameSeed, string(id))) | 1<<31 }

// wrap maps a number onto the slots.
func (n *names) wrap(i nameHash) nameHash { return i & nameHash(len(n.hashes)-1) }

// probe returns the first slot with this hash whose order matches, or else the
// empty slot that ends the search.
func (n *names) probe(hash nameHash, matches func(*order) bool) (slot nameHash, found bool) {
	for slot = n.wrap(hash); n.hashes[slot] != 0; slot = n.wrap(slot + 1) {
		if n.hashes[slot] == hash && matches(n.orders[slot]) {
			return slot, true
		}
	}
	return slot, false
}

func (n *names) find(id ClOrdID) *order {
	if n.count == 0 {
		return nil
	}
	if slot, found := n.probe(hashOf(id), func(o *order) bool { return o.Terms.ClOrdID == id }); found {
		return n.orders[slot]
	}
	return nil
}

// add files o under its ClOrdID, in place of any other order.
func (n *names) add(o *order) {
	if 8*n.count >= 5*len(n.hashes) {
		n.grow()
	}
	o.name = hashOf(o.Terms.ClOrdID)
	slot, found := n.probe(o.name, func(other *order) bool { return other.Terms.ClOrdID == o.Terms.ClOrdID })
	if !found {
		n.count++
	}
	n.hashes[slot], n.orders[slot] = o.name, o
}

func (n *names) grow() {
	old, size := *n, max(8, 2*len(n.hashes))
	n.hashes, n.orders = make([]nameHash, size), make([]*order, size)
	for i, hash := range old.hashes {
		if hash != 0 {
			slot, _ := n.probe(hash, func(*order) bool { return false })
			n.hashes[slot], n.orders[slot] = hash, old.orders[i]
		}
	}
}

// remove takes o out, if it is still filed under that hash.
func (n *names) remove(o *order, hash nameHash) {
	if n.count == 0 {
		return
	}
	gap, found := n.probe(hash, func(other *order) bool { return other == o })
	if !found {
		return
	}
	// Later entries move into the gap, unless that would put them before their own slot.
	for i := n.wrap(gap + 1); n.hashes[i] != 0; i = n.wrap(i + 1) {
		if n.wrap(i-n.hashes[i]) >= n.wrap(i-gap) {
			n.hashes[gap], n.orders[gap], gap = n.hashes[i], n.orders[i], i
		}
	}
	n.hashes[gap], n.orders[gap] = 0, nil
	n.count--
}
