package fixgw_test

import (
	"fmt"
	"net"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/internal/fix"
	"github.com/edgesim/edgesim/internal/server"
)

// These measure a whole server, with its journal on disk. Orders alternately
// rest and fill, which makes two reports for each.

func benchServer(b *testing.B) *server.Server {
	s, err := server.Start(server.Options{Feed: server.Quiet, DataDir: b.TempDir(), Log: noLog})
	check(b, err)
	b.Cleanup(func() { check(b, s.Close()) })
	return s
}

func benchClient(b *testing.B, s *server.Server, name string) *wire {
	socket, err := net.Dial("tcp", s.FIXAddr())
	check(b, err)
	w := wireOn(b, socket, name)
	w.send(logon)
	w.expect("35=A")
	check(b, socket.SetDeadline(time.Time{}))
	return w
}

// appendOrder appends the nth order: a buy, then a sell that fills it.
func (w *wire) appendOrder(frames []byte, m *fix.Message, n int) []byte {
	m.Start(fix.NewOrderSingle).AddInt(tag.ClOrdID, n).Add(tag.Symbol, "ZVZZT").AddInt(tag.Side, 1+n%2).
		Add(tag.OrderQty, "100").Add(tag.OrdType, "2").Add(tag.Price, "10.00")
	w.header.SendingTime = time.Now()
	frames = w.header.Encode(frames, m)
	w.header.SeqNum++
	return frames
}

func (w *wire) skip(messages int) error {
	for range messages {
		if _, err := w.frames.Next(); err != nil {
			return err
		}
	}
	return nil
}

func (w *wire) pipeline(orders int) error {
	var (
		frames []byte
		m      fix.Message
	)
	for n := range orders {
		if frames = w.appendOrder(frames, &m, n); len(frames) > 16<<10 || n == orders-1 {
			if _, err := w.socket.Write(frames); err != nil {
				return err
			}
			frames = frames[:0]
		}
	}
	return nil
}

func BenchmarkPipelinedOrders(b *testing.B) {
	for _, sessions := range []int{1, 100} {
		b.Run("sessions="+strconv.Itoa(sessions), func(b *testing.B) {
			s := benchServer(b)
			clients := make([]*wire, sessions)
			for i := range clients {
				clients[i] = benchClient(b, s, fmt.Sprint("FIRM", i))
			}
			each := (b.N/sessions + 2) &^ 1
			b.ReportAllocs()
			b.ResetTimer()
			var running sync.WaitGroup
			for _, w := range clients {
				for _, work := range []func() error{
					func() error { return w.pipeline(each) },
					func() error { return w.skip(2 * each) },
				} {
					running.Go(func() {
						if err := work(); err != nil {
							b.Error(err)
						}
					})
				}
			}
			running.Wait()
			b.ReportMetric(float64(each*sessions)/b.Elapsed().Seconds(), "orders/s")
			b.StopTimer()
		})
	}
}

func BenchmarkOneOrderInFlight(b *testing.B) {
	w := benchClient(b, benchServer(b), "FIRM")
	var (
		took  []time.Duration
		frame []byte
		m     fix.Message
	)
	for b.Loop() {
		n := len(took)
		frame = w.appendOrder(frame[:0], &m, n)
		began := time.Now()
		_, err := w.socket.Write(frame)
		check(b, err)
		check(b, w.skip(1+n%2*2))
		took = append(took, time.Since(began))
	}
	slices.Sort(took)
	b.ReportMetric(float64(took[len(took)/2].Microseconds()), "p50-µs")
	b.ReportMetric(float64(took[len(took)*99/100].Microseconds()), "p99-µs")
}
