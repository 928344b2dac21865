// Package protocol runs the FIX session protocol for a connection, on
// quickfix-go: logon, sequence checks, gap recovery, heartbeats and logout.
//
// The library cannot face the network bare, so it sees neither the socket nor
// a client's own bytes. Each message reaches it in an envelope that it cannot
// choke on (envelope.go), and its message store is the way back out (callbacks.go).
// Since envelopes name no client, any of its sessions can serve any connection,
// and a pool keeps some started (pool.go).
package protocol

import (
	"bytes"
	"sync"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/internal/fix"
)

// queueLength is how many messages the reader may be ahead of the library.
const queueLength = 64

// Handler is the gateway's side of a connection. Its methods are called one at
// a time. Each inbound number is given to it once, to be journalled: with
// Application, as an Answers, or by Expect.
type Handler interface {
	// Application takes the next message in sequence, which it must not keep. An
	// error, best a *dialect.Rejection, has the message rejected instead.
	Application(m *fix.Message) error
	// Send takes a message of the session layer.
	Send(m Outgoing)
	// Resend takes a ResendRequest's range, which may run past what was sent.
	Resend(request, from, to int)
	// Expect gives the next inbound number.
	Expect(next int)
	// Abandon says why the client must be logged out.
	Abandon(reason string)
	// Panicked tells of a panic in Application. The message is rejected.
	Panicked(cause string, stack []byte)
}

// Outgoing is a message that the protocol calls for.
type Outgoing struct {
	Type fix.MsgType
	Body []byte
	// Answers is the inbound number that the message settles, if any.
	Answers int
	// Reset marks a Logon that starts both numbers again.
	Reset bool
	// Text is why a Logout ends the session, unless it confirms the client's.
	Text string
}

// Config describes a connection whose Logon has been admitted.
type Config struct {
	Logon *fix.Message
	// NextIn is the number expected of the Logon.
	NextIn int
	// Heartbeat is the agreed interval; zero means none.
	Heartbeat time.Duration
	// MaxStash is how many bytes may arrive beyond a gap.
	MaxStash int
	Handler  Handler
}

// Source gives a connection's messages after the Logon.
type Source interface {
	// Next returns a frame, and what could be parsed of it, which includes a
	// MsgSeqNum(34). Both are valid until the next call. It returns false when
	// the connection has ended.
	Next() (frame []byte, m *fix.Message, ok bool)
	// Interrupt has Next return false without waiting for the client.
	Interrupt()
}

// Run serves a connection until either side ends it. It reports whether the
// client was given up on for not answering a TestRequest.
func Run(config Config, source Source) (timedOut bool) {
	version, _ := config.Logon.Version()
	c := &conversation{Config: config, version: version, expected: config.NextIn}
	in, out, done := make(chan inbound, queueLength), make(chan []byte), make(chan struct{})

	w := workers.take()
	defer workers.put(w)
	w.serve(c, in, out)

	var reader sync.WaitGroup
	reader.Go(func() { feed(config, source, in, done) })
	for range out {
		// The store has been given these. The library closes out when it is through.
	}
	close(done)
	source.Interrupt()
	reader.Wait()
	return c.timedOut
}

// feed passes the client's messages to the library, which handles all that are
// queued before it takes the closed channel for a disconnection.
func feed(config Config, source Source, in chan<- inbound, done <-chan struct{}) {
	defer close(in)
	e := enveloper{
		version:   config.Logon.Get(tag.BeginString),
		sender:    config.Logon.Get(tag.SenderCompID),
		target:    config.Logon.Get(tag.TargetCompID),
		heartbeat: config.Heartbeat,
	}
	for frame, m, ok := config.Logon.Bytes(), config.Logon, true; ok; frame, m, ok = source.Next() {
		select {
		case in <- inbound{frame: bytes.NewBuffer(e.wrap(frame, m))}:
		case <-done:
			return
		}
	}
}
