package fixgw

import "github.com/edgesim/edgesim/engine"

// Exchange is what a Gateway fronts: an engine on a goroutine of its own, and
// the journal that it shares with the gateway. It calls the gateway's Received
// and Publish on that goroutine. None of its methods may block for ever once it
// has stopped.
type Exchange interface {
	// Submit queues a command, and blocks while the queue is full. The command
	// and the receipt, which may be empty, are journalled as one record. Both
	// belong to the exchange from then on.
	Submit(cmd engine.Command, receipt []byte)
	// Append copies a record of the gateway's into the journal's buffer. It is
	// called from any goroutine, the engine's included.
	Append(record []byte)
	// Flush returns once all that was journalled so far is written.
	Flush() error
	// Read calls read on the engine's goroutine, after the events of all earlier
	// submissions have been published, and waits for it.
	Read(read func(*engine.Engine))
}
