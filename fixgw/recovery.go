package fixgw

import (
	"time"

	"github.com/edgesim/edgesim/fixgw/internal/ledger"
)

// ErrDiverged means that a replay gave other reports than were sent.
var ErrDiverged = ledger.ErrDiverged

// Restore loads what Checkpoint gave. It comes first, if at all. Then, in the
// journal's order, come Received and Publish for each command and Replay for
// each record; then Resume; then Serve.
func (g *Gateway) Restore(state []byte) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.ledgers.Restore(state)
}

// Received notes that the command submitted with this receipt is journalled, so
// that its message will not be asked for again.
func (g *Gateway) Received(receipt []byte) error {
	if len(receipt) == 0 {
		return nil
	}
	return g.Replay(receipt)
}

// Replay takes a record that was given to Append before a restart. After
// ErrDiverged the replay may go on: the report that was sent is the one kept.
func (g *Gateway) Replay(record []byte) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.ledgers.Replay(record)
}

// Resume ends the replay, and journals the reports that a crash cut off. It
// comes before the first new command, even if there was nothing to replay.
func (g *Gateway) Resume() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if n := g.ledgers.Resume(time.Now()); n > 0 {
		g.log.Info().Int("reports", n).Msg("stored the reports that were not yet sent when the exchange stopped")
	}
}

// Checkpoint calls save with the sessions' state, which save may keep, and
// appends nothing meanwhile. It is called on the engine's goroutine.
func (g *Gateway) Checkpoint(save func(state []byte)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	save(g.ledgers.Checkpoint())
}

// Describe gives a record or a receipt as a line of printable text.
func Describe(record []byte) string { return ledger.Describe(record) }
