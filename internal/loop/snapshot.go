package loop

import (
	"fmt"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/internal/journal"
	"github.com/edgesim/edgesim/internal/journal/codec"
	"github.com/edgesim/edgesim/internal/nms"
	"github.com/edgesim/edgesim/venues"
)

// Setup is all of the configuration that decides what an input causes. It is
// stored with each snapshot, so it must never hold a secret.
type Setup struct {
	Rules      engine.Rules
	Behaviours venues.Behaviours
}

func (s Setup) restore(state []byte) (*nms.System, error) {
	return nms.Restore(s.Rules, s.Behaviours, state)
}

// snapshot is the state that a generation of the journal begins with.
type snapshot struct {
	// Setup and Clock are what that generation runs under. Setup stays encoded
	// until a replay needs it, so a clean stop binds no later release to it.
	Setup           []byte
	Clock           Clock
	Market, Gateway []byte
}

var (
	setupCodec    = codec.For[Setup]()
	snapshotCodec = codec.For[snapshot]()
)

// checkpoint begins a new generation. Only copying the state holds up the loop;
// l.saving covers the writing, whose failure is the journal's.
func (l *Loop) checkpoint() (err error) {
	if l.journal == nil {
		return nil
	}
	l.saving.Wait()
	s := snapshot{Clock: l.options.Clock}
	if s.Setup, err = setupCodec.Append(nil, &l.options.Setup); err != nil {
		return err
	}
	if s.Market, err = l.system.Snapshot(); err != nil {
		return fmt.Errorf("cannot take a snapshot: %w", err)
	}
	var generation journal.Generation
	l.gateway.Checkpoint(func(state []byte) {
		s.Gateway = state
		generation, err = l.journal.Rotate()
	})
	if err != nil {
		return err
	}
	l.saving.Go(func() {
		const slack = 64
		room := make([]byte, 0, len(s.Setup)+len(s.Market)+len(s.Gateway)+slack)
		encoded, _ := snapshotCodec.Append(room, &s) // bytes and a number cannot fail
		if l.journal.Save(generation, encoded) == nil {
			l.options.Log.Debug().Uint64("generation", uint64(generation)).Int("bytes", len(encoded)).Msg("snapshot written")
		}
	})
	return nil
}
