package venues

import (
	"fmt"
	"math"

	"github.com/fxamacker/cbor/v2"

	"github.com/edgesim/edgesim/market"
)

// Snapshot returns the venues' state. The same state gives the same bytes.
func (n *Network) Snapshot() ([]byte, error) {
	mode, err := cbor.CanonicalEncOptions().EncMode()
	if err != nil {
		return nil, err
	}
	saved := map[market.Venue]state{}
	for name, l := range n.lines {
		l.ask(request{work: func(v *venue) { saved[name] = v.state }})
	}
	return mode.Marshal(saved)
}

// Restore starts the venues from a Snapshot. What Configure had changed is laid
// over behaviours, which may differ from those that the snapshot was made under.
func Restore(host Host, behaviours Behaviours, seed uint64, snapshot []byte) (*Network, error) {
	mode, err := cbor.DecOptions{MaxArrayElements: math.MaxInt32, MaxMapPairs: math.MaxInt32}.DecMode()
	if err != nil {
		return nil, err
	}
	var saved map[market.Venue]state
	if err := mode.Unmarshal(snapshot, &saved); err != nil {
		return nil, fmt.Errorf("the venues' snapshot is damaged: %w", err)
	}
	return start(host, behaviours, seed, saved)
}
