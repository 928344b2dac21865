package protocol

import (
	"bytes"
	"time"
	"unsafe"

	"github.com/quickfixgo/quickfix"
)

// quickfix-go v0.9.10 takes connections only from listeners of its own, so this
// file reaches the two channels by which its acceptor talks to a session. That
// is one step below (*Acceptor).handleConnection, whose reader goroutine stays
// blocked for ever if the session hangs up while input is waiting.
//
// The declarations must match the library's. TestLibraryVersion fails when its
// version changes, so that they are checked again.

// inbound has the layout of quickfix.fixIn.
type inbound struct {
	frame *bytes.Buffer
	_     time.Time
}

//go:linkname lookupSession github.com/quickfixgo/quickfix.lookupSession
func lookupSession(id quickfix.SessionID) (session unsafe.Pointer, ok bool)

//go:linkname connect github.com/quickfixgo/quickfix.(*session).connect
func connect(session unsafe.Pointer, in <-chan inbound, out chan<- []byte) error
