package fixgw

import (
	"time"

	"github.com/edgesim/edgesim/internal/enum"
)

// Fault is something that a tester does to a session's connection. It ends with
// the connection. Which fields count depends on Kind.
type Fault struct {
	Kind     FaultKind
	Count    int
	Duration time.Duration
	Text     string
	From, To int
	GapFill  bool
}

// FaultKind is what a Fault does.
type FaultKind uint8

// The faults. A Count of zero means one.
const (
	// FaultDrop closes the socket, with no Logout.
	FaultDrop FaultKind = iota
	// FaultLogout logs the client out, saying Text.
	FaultLogout
	// FaultGap opens a gap now: it withholds Count Heartbeats, and sends one.
	FaultGap
	// FaultLose withholds the next Count application messages, which can be
	// resent. A Heartbeat follows, so that the gap shows.
	FaultLose
	// FaultDuplicate sends the last application message again, with 43=Y. If
	// there is none, it repeats the last number as a gap fill.
	FaultDuplicate
	// FaultGarble spoils the CheckSum of the next Count messages of any type. A
	// Heartbeat follows, so that the gap shows.
	FaultGarble
	// FaultSilence holds back everything, Heartbeats too, for Duration; or, if
	// that is zero, until the connection ends.
	FaultSilence
	// FaultDelay makes every message late by Duration. Zero ends the delay.
	FaultDelay
	// FaultTestRequest sends a TestRequest, with Text as its TestReqID if set.
	FaultTestRequest
	// FaultResendRequest asks for the client's messages From (by default 1) To
	// (by default the last).
	FaultResendRequest
	// FaultSequenceReset skips Count numbers with a SequenceReset, which is a gap
	// fill if GapFill is set.
	FaultSequenceReset
)

var faultKindNames = enum.Names[FaultKind]{
	"drop", "logout", "gap", "lose", "duplicate", "garble", "silence", "delay", "test_request",
	"resend_request", "sequence_reset",
}

func (k FaultKind) String() string                   { return faultKindNames.Of(k) }
func (k FaultKind) MarshalText() ([]byte, error)     { return faultKindNames.Text(k) }
func (k *FaultKind) UnmarshalText(text []byte) error { return faultKindNames.Set(k, "fault", text) }
