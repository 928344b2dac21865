package cue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	// longPoll is under the HTTP server's write timeout.
	longPoll    = 20 * time.Second
	maxCueBytes = 64 << 10
)

// Board holds the current cue. The zero Board has none.
type Board struct {
	mu      sync.Mutex
	current Cue
	changed chan struct{}
}

// Post numbers c and makes it the current cue.
func (b *Board) Post(c Cue) {
	b.mu.Lock()
	defer b.mu.Unlock()
	c.ID = b.current.ID + 1
	b.current = c
	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

// Current returns the cue, and a channel that is closed when there is another.
func (b *Board) Current() (Cue, <-chan struct{}) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.changed == nil {
		b.changed = make(chan struct{})
	}
	return b.current, b.changed
}

// Next waits for a cue other than the one numbered after. One that has been
// superseded is never given: nobody is waiting for it any more.
func (b *Board) Next(ctx context.Context, after uint64) (Cue, error) {
	for {
		c, changed := b.Current()
		if c.ID != 0 && c.ID != after {
			return c, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return Cue{}, ctx.Err()
		}
	}
}

// ServeHTTP answers a long poll: ?after=ID&format=json|text.
func (b *Board) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	after, err := strconv.ParseUint("0"+query.Get("after"), 10, 64)
	if err != nil {
		writeJSON(w, http.StatusBadRequest, refusal{fmt.Sprintf("after is %q, not the id of a cue", query.Get("after"))})
		return
	}
	format := query.Get("format")
	if format != "" && format != "json" && format != "text" {
		writeJSON(w, http.StatusBadRequest, refusal{fmt.Sprintf("%q is no format; use json or text", format)})
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), longPoll)
	defer cancel()
	switch c, err := b.Next(ctx, after); {
	case err != nil:
		w.WriteHeader(http.StatusNoContent)
	case format == "text":
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprint(w, c.Line())
	default:
		writeJSON(w, http.StatusOK, c)
	}
}

type refusal struct {
	Error string `json:"error"`
}

func writeJSON[T Cue | refusal](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // only a client that has gone can fail it
}

// ErrRefused is wrapped when a server answers, but not with a cue.
var ErrRefused = errors.New("no cues here")

// Remote is a Board in another process.
type Remote struct {
	// URL is the console's address, such as http://127.0.0.1:8080.
	URL   string
	Token string
}

// Next is Board.Next over HTTP.
func (r Remote) Next(ctx context.Context, after uint64) (Cue, error) {
	for {
		c, err := r.poll(ctx, after)
		if err != nil || c.ID != 0 {
			return c, err
		}
	}
}

func (r Remote) poll(ctx context.Context, after uint64) (c Cue, err error) {
	base := strings.TrimSuffix(r.URL, "/")
	if !strings.Contains(base, "://") {
		base = "http://" + base
	}
	ctx, cancel := context.WithTimeout(ctx, 2*longPoll)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, fmt.Sprintf("%s%s?after=%d", base, Path, after), nil)
	if err != nil {
		return c, fmt.Errorf("%w: %w", ErrRefused, err)
	}
	if r.Token != "" {
		request.Header.Set("Authorization", "Bearer "+r.Token)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return c, err
	}
	defer response.Body.Close()

	body := json.NewDecoder(io.LimitReader(response.Body, maxCueBytes))
	switch response.StatusCode {
	case http.StatusNoContent:
		return c, nil
	case http.StatusOK:
		if body.Decode(&c) == nil && c.ID != 0 {
			return c, nil
		}
	}
	why := refusal{"its answer is no cue"}
	_ = body.Decode(&why) // the status alone will do
	return Cue{}, fmt.Errorf("%w: %s says %s: %q", ErrRefused, base, response.Status, why.Error)
}
