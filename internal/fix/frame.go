package fix

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// The ways in which a frame is bad. Errors wrap one of them.
var (
	ErrGarbled  = errors.New("garbled message")
	ErrChecksum = errors.New("wrong CheckSum(10)")
	ErrTooLarge = errors.New("message too large")
)

const (
	frameStart = "8=FIX"
	// maxPreamble bounds BeginString and a zero-padded BodyLength together.
	maxPreamble = 48
	trailerSize = len("10=000\x01")
)

// Measure returns the size of the frame at the start of b, or zero if b is only
// part of one. With ErrChecksum it returns the size too.
func Measure(b []byte, limit int) (int, error) {
	body, length, err := preamble(b)
	if err != nil || body == 0 {
		return 0, err
	}
	if length > limit-body-trailerSize {
		return 0, fmt.Errorf("%w: BodyLength(9) is %d, and a whole message may have %d bytes", ErrTooLarge, length, limit)
	}
	end := body + length
	if len(b) < end+trailerSize {
		return 0, nil
	}
	trailer := b[end-1 : end+trailerSize]
	stated, ok := ParseInt(trailer[4:7])
	if !ok || string(trailer[:4]) != "\x0110=" || trailer[4] == '-' || trailer[7] != SOH {
		return 0, fmt.Errorf("%w: BodyLength(9) is %d, but no CheckSum(10) of three digits follows that many bytes", ErrGarbled, length)
	}
	if sum := Checksum(b[:end]); int(sum) != stated {
		return end + trailerSize, fmt.Errorf("%w: it is %03d, and the bytes sum to %03d", ErrChecksum, stated, sum)
	}
	return end + trailerSize, nil
}

// preamble reads 8= and 9=. It returns where the body starts, or zero if more
// bytes are needed.
func preamble(b []byte) (body, length int, err error) {
	if n := min(len(b), len(frameStart)); string(b[:n]) != frameStart[:n] {
		return 0, 0, fmt.Errorf("%w: it starts with %q, not 8=FIX", ErrGarbled, clip(b))
	}
	head := b[:min(len(b), maxPreamble)]
	_, rest, _ := bytes.Cut(head, []byte{SOH})
	field, rest, whole := bytes.Cut(rest, []byte{SOH})
	if !whole && len(head) < maxPreamble {
		return 0, 0, nil
	}
	digits, tagged := bytes.CutPrefix(field, []byte("9="))
	length, ok := ParseInt(digits)
	if !whole || !tagged || !ok || digits[0] == '-' {
		return 0, 0, fmt.Errorf("%w: %q does not have BeginString(8), SOH, then a BodyLength(9) of digits", ErrGarbled, clip(b))
	}
	return len(head) - len(rest), length, nil
}

// Check reports whether frame is exactly one message, with the right
// BodyLength(9) and CheckSum(10).
func Check(frame []byte) error {
	size, err := Measure(frame, len(frame))
	switch {
	case errors.Is(err, ErrTooLarge), err == nil && size == 0:
		return fmt.Errorf("%w: it ends before BodyLength(9) says that it should", ErrGarbled)
	case err == nil && size < len(frame):
		return fmt.Errorf("%w: %d bytes follow its CheckSum(10)", ErrGarbled, len(frame)-size)
	}
	return err
}

// Reader cuts a stream into frames.
type Reader struct {
	source io.Reader
	limit  int
	buffer []byte
	next   int // where the unread bytes start
}

// NewReader returns a Reader of frames of at most limit bytes.
func NewReader(source io.Reader, limit int) *Reader {
	const initial = 4096
	return &Reader{source: source, limit: limit, buffer: make([]byte, 0, initial)}
}

// Next returns the next frame, which is valid until the next call. With
// ErrGarbled, ErrChecksum or ErrTooLarge it returns the bytes that it skipped,
// and reading may go on. So it may after the source's own error, such as a timeout.
func (r *Reader) Next() ([]byte, error) {
	for {
		unread := r.buffer[r.next:]
		size, err := Measure(unread, r.limit)
		if err != nil && size == 0 {
			size = nextStart(unread)
		}
		if size > 0 {
			r.next += size
			return unread[:size:size], err
		}
		if err := r.fill(); err != nil {
			return nil, err
		}
	}
}

// Buffered returns how many bytes have been read but not yet returned.
func (r *Reader) Buffered() int { return len(r.buffer) - r.next }

func (r *Reader) fill() error {
	r.buffer, r.next = r.buffer[:copy(r.buffer, r.buffer[r.next:])], 0
	r.buffer = slices.Grow(r.buffer, 1)
	n, err := r.source.Read(r.buffer[len(r.buffer):cap(r.buffer)])
	r.buffer = r.buffer[:len(r.buffer)+n]
	switch {
	case n > 0:
		return nil
	case errors.Is(err, io.EOF) && len(r.buffer) > 0:
		return io.ErrUnexpectedEOF
	}
	return err
}

// nextStart returns where, after its first byte, a frame may start in b.
func nextStart(b []byte) int {
	for i := 1; i < len(b); i++ {
		if n := min(len(b)-i, len(frameStart)); string(b[i:i+n]) == frameStart[:n] {
			return i
		}
	}
	return len(b)
}
