// Package scenarios holds the transcripts that are built into edgesim: the
// proof of each trading rule, and examples for users to copy.
package scenarios

import "embed"

// Files holds the scenario files, in a folder for each topic.
//
//go:embed */*.scenario
var Files embed.FS
