package config

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/edgesim/edgesim/internal/tree"
)

// HTTP configures the control API and the console.
type HTTP struct {
	Token string
	// Hosts are the further DNS names that the server answers to without a token.
	Hosts []string
	TLS   TLS
}

func (h *HTTP) keys() tree.Keys {
	return tree.Keys{
		"token": tree.Secret(&h.Token, parseSecret),
		"hosts": tree.List(&h.Hosts, parseHost),
		"tls":   h.TLS.read,
	}
}

// parseSecret's errors never quote the secret.
func parseSecret(text string) (string, error) {
	switch {
	case text == tree.Mask:
		return "", errors.New("this is the mask that edgesim config prints; put the secret in its place")
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", errors.New("a secret cannot hold a control character or a line break")
	}
	return text, nil
}

var hostPattern = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)

func parseHost(text string) (string, error) {
	if !hostPattern.MatchString(text) {
		return "", fmt.Errorf("%q is not a DNS name with no scheme or port, such as sim.example.com", text)
	}
	return strings.ToLower(text), nil
}

// TLS names a certificate and its key, as PEM files. Both are set, or neither.
type TLS struct {
	Cert, Key string
}

func (t *TLS) read(n *tree.Node) error {
	err := tree.Keys{"cert": tree.Value(&t.Cert, parsePath), "key": tree.Value(&t.Key, parsePath)}.Read(n)
	if err == nil && (t.Cert == "") != (t.Key == "") {
		return n.Errorf("give both cert and key, or neither")
	}
	return err
}

// parsePath keeps a pasted private key from being printed as a file's name.
func parsePath(text string) (string, error) {
	if strings.Contains(text, "-----BEGIN") {
		return "", errors.New("give the path of the PEM file, not its content")
	}
	return text, nil
}

// Journal configures the data folder.
type Journal struct {
	// Fsync has records reach the disk before their reports leave.
	Fsync bool
	// SnapshotEvery is the number of records between snapshots.
	SnapshotEvery int
	// Keep is the number of earlier snapshots retained, each with its journal.
	Keep int
}

func (j *Journal) keys() tree.Keys {
	return tree.Keys{
		"fsync":          flag(&j.Fsync),
		"snapshot_every": count(&j.SnapshotEvery, 100, maxCount),
		"keep":           count(&j.Keep, 0, maxCount),
	}
}
