package replay

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
)

// A census counts a capture's flows. Past mostFlows it forgets the smaller half.
type census struct {
	flows     map[flow]tally
	hasForgot bool
}

type tally struct {
	flow
	packets, bytes int64
}

const mostFlows = 20_000

func (c *census) add(s segment) {
	if c.flows == nil {
		c.flows = map[flow]tally{}
	}
	old := c.flows[s.flow]
	c.flows[s.flow] = tally{flow: s.flow, packets: old.packets + 1, bytes: old.bytes + int64(s.bytes)}
	if len(c.flows) <= mostFlows {
		return
	}
	c.hasForgot = true
	for _, small := range c.bySize()[mostFlows/2:] {
		delete(c.flows, small.flow)
	}
}

func (c *census) bySize() []tally {
	return slices.SortedFunc(maps.Values(c.flows), func(a, b tally) int {
		return cmp.Or(
			cmp.Compare(b.bytes, a.bytes),
			a.to.Compare(b.to),
			a.from.Compare(b.from),
			cmp.Compare(a.protocol, b.protocol),
		)
	})
}

func (c *census) count() string {
	if c.hasForgot {
		return fmt.Sprint("over ", mostFlows)
	}
	return fmt.Sprint(len(c.flows))
}

func (c *census) largest() string {
	const mostListed = 5
	var listed []string
	for _, t := range c.bySize()[:min(len(c.flows), mostListed)] {
		listed = append(listed, fmt.Sprintf("%q (packets: %d, bytes: %d)", t.flow, t.packets, t.bytes))
	}
	return strings.Join(listed, ", ")
}

// explainFlows returns the error for a capture in which the filter takes no flow, or several.
func (f *File) explainFlows(in *bufio.Reader) error {
	var all, taken census
	var last frame
	unread := 0
	_, err := f.eachFrame(in, func(fr frame) error {
		last = fr
		s, err := fr.segment()
		if errors.Is(err, errUnknownLink) {
			unread++
		}
		if err == nil && s.bytes > 0 {
			all.add(s)
			if s.isTakenBy(f.flows) {
				taken.add(s)
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case last.number == 0:
		return f.emptyCapture()
	case unread == last.number:
		return f.unknownLink(last)
	case all.flows == nil:
		return badinput.Errorf("%s: none of its %d packets has UDP, TCP or PGM data; capture again while data flows",
			f.name, last.number)
	case taken.flows == nil:
		return badinput.Errorf("%s: it has no flow %q; set traffic.flow to one that it has, such as %s",
			f.name, f.flows.String(), all.largest())
	case f.flows == Filter{}:
		return badinput.Errorf("%s: it has %s flows; set traffic.flow to one of them. The largest are %s",
			f.name, taken.count(), taken.largest())
	}
	return badinput.Errorf("%s: %s flows fit %q; set traffic.flow to one of them. The largest are %s",
		f.name, taken.count(), f.flows.String(), taken.largest())
}
