package observe

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/replay"
)

// A census counts the ODATA of each session in a capture.
type census map[replay.TSI]*sender

type sender struct {
	id      replay.TSI
	from    netip.Addr
	to      netip.AddrPort
	packets int
}

// add returns nil for a session past the most that are told apart.
func (c census) add(p *replay.Packet) *sender {
	const mostSessions = 10_000
	if c[p.Session] == nil && len(c) < mostSessions {
		c[p.Session] = &sender{id: p.Session, from: p.From, to: netip.AddrPortFrom(p.To, p.DataPort)}
	}
	s := c[p.Session]
	if s != nil {
		s.packets++
	}
	return s
}

// fits takes the session's id, either of its addresses, or its data port. An empty choice fits any.
func (s *sender) fits(choice string) bool {
	port := strconv.Itoa(int(s.to.Port()))
	names := []string{"", s.id.String(), s.from.String(), s.to.String(), s.to.Addr().String(), port}
	return slices.Contains(names, strings.ToLower(strings.TrimSpace(choice)))
}

func (c census) bySize() []*sender {
	return slices.SortedFunc(maps.Values(c), func(a, b *sender) int {
		return cmp.Or(cmp.Compare(b.packets, a.packets), cmp.Compare(a.id.String(), b.id.String()))
	})
}

func listSenders(senders []*sender) string {
	const mostListed = 20
	listed := lists.Map(senders[:min(len(senders), mostListed)], func(s *sender) string {
		return fmt.Sprintf("%s (%s to %s, %s)", s.id, s.from, s.to, prose.Counted(s.packets, "packet"))
	})
	if len(senders) > mostListed {
		listed = append(listed, fmt.Sprintf("and %d smaller ones", len(senders)-mostListed))
	}
	return strings.Join(listed, ", ")
}

// check fails unless the choice fits just one session.
func (c census) check(name, choice string) error {
	all := c.bySize()
	fitting := lists.Filter(all, func(s *sender) bool { return s.fits(choice) })
	switch {
	case len(all) == 0:
		return badinput.Errorf("%s: it has PGM packets, but no data (ODATA); capture again while data flows", name)
	case len(fitting) == 0:
		return badinput.Errorf("%s: it has no session %s; give --session one that it has: %s",
			name, badinput.Quote(choice), listSenders(all))
	case len(fitting) > 1:
		return badinput.Errorf("%s: it has %d sessions; pick one with --session: %s",
			name, len(fitting), listSenders(fitting))
	}
	return nil
}
