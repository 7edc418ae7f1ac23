package format

import (
	"slices"
	"strings"

	"pgmsim/internal/base/prose"
)

// caveats count the links on which a file has each of its warnings. A cell may have several, parted by semicolons.
type caveats struct {
	texts []string
	links []int
}

func (c *caveats) add(cell string) {
	const (
		mostKept  = 10
		mostWidth = 200
	)
	for text := range strings.SplitSeq(cell, ";") {
		text = prose.Shorten(strings.TrimSpace(text), mostWidth)
		at := slices.Index(c.texts, text)
		switch {
		case at >= 0:
			c.links[at]++
		case text != "" && len(c.texts) < mostKept:
			c.texts = append(c.texts, strings.Clone(text))
			c.links = append(c.links, 1)
		}
	}
}

func (b *builder) noteCaveats() {
	for i, text := range b.caveats.texts {
		b.note("caveat on %s: %s", prose.Counted(b.caveats.links[i], "link"), text)
	}
}
