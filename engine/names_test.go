package engine

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNamesAgreeWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var table names
	var added []*order
	want := map[ClOrdID]*order{}
	anyID := func() ClOrdID { return ClOrdID(strconv.Itoa(random.IntN(300))) }
	for range 20_000 {
		if len(added) < random.IntN(600) {
			o := &order{orderFacts: orderFacts{Terms: &Order{ClOrdID: anyID()}}}
			table.add(o)
			added, want[o.Terms.ClOrdID] = append(added, o), o
		} else if len(added) > 0 {
			o := added[0] // its name may have gone to a later order
			added = added[1:]
			if table.remove(o, o.name); want[o.Terms.ClOrdID] == o {
				delete(want, o.Terms.ClOrdID)
			}
		}
		if id := anyID(); table.find(id) != want[id] || table.count != len(want) {
			t.Fatalf("%s finds %p among %d, want %p among %d", id, table.find(id), table.count, want[id], len(want))
		}
	}
}
