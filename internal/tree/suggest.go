package tree

import "strings"

// suggest says what an unknown key may have been meant as.
func suggest(unknown *Node, names []string) string {
	key := fold(unknown.key)
	best, least := "", len(key)/3+2
	for _, name := range names {
		edits := least
		if folded := fold(name); len(key) <= 2*len(folded) {
			edits = distance(key, folded)
			if len(key) >= 3 && strings.Contains(folded, key) {
				edits = min(edits, 2)
			}
		}
		if edits < least {
			best, least = name, edits
		}
	}
	if best != "" {
		return "did you mean " + best + "?"
	}
	if unknown.kind == empty && strings.Trim(key, "0123456789.") == "" {
		return "within braces, a comma ends a value, so write numbers as in 1234.5"
	}
	return "the keys here are " + strings.Join(names, ", ")
}

// distance counts the insertions, deletions and changes that turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			change := diagonal
			if a[i] != b[j] {
				change++
			}
			diagonal, row[j+1] = row[j+1], min(change, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
