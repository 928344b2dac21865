package engine

import (
	"math"

	"github.com/tidwall/btree"

	"github.com/edgesim/edgesim/market"
)

// watchlist files orders under a signed price. Its zero value is empty.
type watchlist struct{ tree *btree.BTreeG[watch] }

type watch struct {
	key   market.Price
	id    OrderID
	order *order
}

// lowestKey is below every key.
const lowestKey market.Price = math.MinInt64

func (w *watchlist) add(key market.Price, o *order) {
	if w.tree == nil {
		w.tree = btree.NewBTreeGOptions(func(a, b watch) bool {
			return a.key < b.key || a.key == b.key && a.id < b.id
		}, btree.Options{NoLocks: true})
	}
	w.tree.Set(watch{key, o.ID, o})
}

func (w *watchlist) remove(key market.Price, o *order) { w.tree.Delete(watch{key: key, id: o.ID}) }

func (w *watchlist) empty() bool { return w.tree == nil || w.tree.Len() == 0 }

// highest returns the greatest key of a list that is not empty.
func (w *watchlist) highest() market.Price {
	top, _ := w.tree.Max()
	return top.key
}

// above visits the orders filed above key. visit may not change the list.
func (w *watchlist) above(key market.Price, visit func(*order)) {
	if w.empty() {
		return
	}
	w.tree.Ascend(watch{key: key + 1}, func(item watch) bool {
		visit(item.order)
		return true
	})
}
