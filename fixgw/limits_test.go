package fixgw_test

import (
	"fmt"
	"net"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/edgesim/edgesim/fixgw"
)

func TestMessageSizeLimit(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{MaxMessageBytes: 512})
	w := r.logOn("FIRM")
	w.send(buy("B1"), buy("B2")+"|58="+strings.Repeat("x", 20_000))
	w.expect("35=8|11=B1")
	w.expectLogout("may have 512 bytes")

	w = r.dial("OTHER")
	w.write([]byte("8=FIX.4.2\x019=2000000000\x0135=A\x01")) // refused before the rest can come
	w.expectLogout("may have 512 bytes")
}

func TestLogonTimeLimit(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{LogonTimeout: 50 * time.Millisecond})
	silent, slow := r.dial("SILENT"), r.dial("SLOW")
	slow.write(slow.frame(logon)[:30])
	silent.expectLogout("no whole Logon came within 50ms")
	slow.expectLogout("no whole Logon came within 50ms")
}

func TestConnectionLimit(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{MaxConnections: 2})
	first := r.logOn("FIRST")
	r.logOn("SECOND")
	w := r.dial("THIRD")
	w.send(logon)
	w.expectLogout("limit of 2 connections")

	first.logOut()
	eventually(t, "there is room again", func() bool {
		w := r.dial("THIRD")
		defer w.socket.Close()
		w.send(logon)
		return matches(w.next(), "35=A")
	})
}

func TestSessionLimit(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{MaxSessions: 1})
	first := r.logOn("FIRST")
	first.logOut()
	w := r.dial("SECOND")
	w.send(logon)
	w.expectLogout("limit of 1 sessions")

	first = r.redial(first)
	first.send(logon)
	first.expect("35=A")
}

func TestStashLimit(t *testing.T) {
	t.Parallel()
	w := start(t, fixgw.Config{MaxStashBytes: 4 << 10}).logOn("FIRM")
	// Gaps that are mended do not add up.
	for range 30 {
		gap := w.header.SeqNum
		w.header.SeqNum++
		w.send("35=0", fmt.Sprintf("35=0|34=%d", gap))
		w.expect(fmt.Sprintf("35=2|7=%d", gap))
	}
	w.header.SeqNum++
	w.send(strings.Fields(strings.Repeat("35=0 ", 50))...)
	w.expect("35=2")
	w.expectLogout("more than 4096 bytes came after the gap")
}

func TestNegativeLimitsAreRefused(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]fixgw.Config{
		"MaxSessions":   {MaxSessions: -1},
		"LogonTimeout":  {LogonTimeout: -1},
		"names no firm": {Allow: []fixgw.Credential{{Password: "x"}}},
	} {
		if _, err := fixgw.New(c, nil, nil, noLog); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: New gave %v", name, err)
		}
	}
}

// smallBuffers has the kernel hold little for a client that does not read.
type smallBuffers struct{ net.Listener }

func (l smallBuffers) Accept() (net.Conn, error) {
	socket, err := l.Listener.Accept()
	if err == nil {
		err = socket.(*net.TCPConn).SetWriteBuffer(4 << 10)
	}
	return socket, err
}

func withSmallBuffers(l net.Listener) net.Listener { return smallBuffers{l} }

// bulky is a request whose answer is as long as it is.
var bulky = "35=1|112=" + strings.Repeat("x", 8<<10)

// stall sends the requests, and reads none of their answers.
func stall(w *wire, requests int) {
	for range requests {
		if _, err := w.socket.Write(w.frame(bulky)); err != nil {
			return
		}
	}
}

func TestAClientThatDoesNotReadIsCutOff(t *testing.T) {
	t.Parallel()
	r := newRig(t, fixgw.Config{MaxBacklogBytes: 64 << 10}).serve(withSmallBuffers)
	stall(r.logOn("DEAF"), 200)
	r.awaitHeard("disconnected DEAF", "more than 65536 bytes were waiting")
}

func TestAClientThatReadsSlowerThanItSendsIsOnlySlowed(t *testing.T) {
	t.Parallel()
	const requests = 400 // three times the backlog's limit
	w := newRig(t, fixgw.Config{MaxBacklogBytes: 1<<20 + 256<<10}).serve(withSmallBuffers).logOn("FIRM")
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		stall(w, requests)
	}()
	for range requests {
		time.Sleep(time.Millisecond) // the slowness under test
		w.next()
	}
	<-sent
}

func TestAStalledClientAndIdleSocketsHoldNobodyUp(t *testing.T) {
	t.Parallel()
	r := newRig(t, fixgw.Config{LogonTimeout: time.Hour}).serve(withSmallBuffers)
	for range 500 {
		r.dial("IDLE")
	}
	deaf := r.logOn("DEAF")
	deaf.send("35=D|11=BIG|55=ZVZZT|54=1|38=20000|40=2|44=10.00")
	stall(deaf, 100)
	eventually(t, "the deaf client's socket is full", func() bool { return r.session("DEAF").BacklogBytes > 400<<10 })

	w := r.logOn("FIRM")
	for i := range 200 { // each fill adds to the deaf client's backlog
		w.send(sell(fmt.Sprint(i)))
		w.expect("150=0")
		w.expect("150=2")
	}
	if info := r.session("DEAF"); !info.LoggedOn || info.BacklogBytes < 400<<10 {
		t.Errorf("the deaf client was not stalled throughout: %+v", info)
	}
}

// It runs alone, since it counts what the whole process has.
func TestConnectionsLeaveNothingBehind(t *testing.T) {
	r := start(t, fixgw.Config{})
	descriptors := func() int {
		open, _ := os.ReadDir("/proc/self/fd") // none are counted where there is no such folder
		return len(open)
	}
	r.logOn("FIRST") // by now the library's sessions have started their timers
	goroutines, files := runtime.NumGoroutine(), descriptors()

	for i := range 1000 {
		name := fmt.Sprint("FIRM", i%7)
		w := r.dial(name)
		if i%5 > 0 {
			w.send(logon + "|141=Y")
			w.next()
		}
		switch i % 5 {
		case 2: // we hang up, with input unread
			w.send("35=5", "35=0", "35=0", "35=0")
			w.next()
		case 3:
			w.send("35=0|34=1", "35=0", "35=0", "35=0")
			w.next()
		case 4:
			w.send("35=0", "35=0", "35=0")
			r.inject(name, "drop")
		}
		w.socket.Close()
	}
	eventually(t, "goroutines and descriptors are as they were", func() bool {
		return runtime.NumGoroutine() <= goroutines && descriptors() <= files
	})
}
