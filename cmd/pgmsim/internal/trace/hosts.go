package trace

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"math"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"pgmsim/cmd/pgmsim/internal/pcap"
	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart/story"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// This file writes what tcpdump would at a host: what it sends as that leaves, and what it gets as that arrives.

// A Host is the sender or a receiver, and where its capture goes.
type Host struct {
	Node int
	Out  io.Writer
}

// FindHost returns the sender or a receiver, and the address that it has in captures.
func FindHost(tree *topology.Tree, name string) (node int, address netip.Addr, err error) {
	node, err = tree.Find(name)
	if err == nil && node != 0 {
		node, err = findReceiver(tree, name)
	}
	if err != nil {
		return 0, address, err
	}
	if node != 0 && !tree.IsReceiver(node) {
		return 0, address, badinput.Errorf("%s is a router; name the sender or a receiver, or capture a --link",
			badinput.Quote(name))
	}
	return node, pcap.AddressesOf(tree)[node], nil
}

type hostCapture struct {
	*pcap.Writer
	out      *bufio.Writer
	incoming []pgm.Event // on their last link, in order of arrival
}

// WriteHosts writes the captures of some hosts, from one run.
func WriteHosts(ctx context.Context, hosts []Host, s pgm.Scenario, filter Filter) error {
	addresses := pcap.AddressesOf(s.Tree)
	byNode := make([]*hostCapture, s.Tree.Len())
	for _, host := range hosts {
		out := bufio.NewWriter(host.Out)
		writer, err := pcap.NewWriter(out, s, addresses, host.Node)
		if err != nil {
			return err
		}
		byNode[host.Node] = &hostCapture{Writer: writer, out: out}
	}
	err := story.Replay(ctx, s, func(e pgm.Event) error {
		for i := 0; i < len(hosts) && e.Node == 0; i++ {
			byNode[hosts[i].Node].Observe(e)
		}
		switch {
		case !e.OnLink || !filter.keeps(&s.Settings, e):
			return nil
		case e.IsCopy || byNode[e.Node] == nil:
			return byNode[e.To].expect(e)
		}
		return cmp.Or(byNode[e.Node].send(e), byNode[e.To].expect(e))
	})
	for _, host := range hosts {
		c := byNode[host.Node]
		err = cmp.Or(err, c.receiveUntil(math.MaxInt64), c.out.Flush())
	}
	return err
}

func (c *hostCapture) send(e pgm.Event) error {
	return cmp.Or(c.receiveUntil(e.At), c.Write(e, e.At))
}

// expect does nothing on nil, which is a node without a capture.
func (c *hostCapture) expect(e pgm.Event) error {
	if c == nil || e.Action != pgm.Sent {
		return nil
	}
	at := sort.Search(len(c.incoming), func(i int) bool { return c.incoming[i].Arrival > e.Arrival })
	c.incoming = slices.Insert(c.incoming, at, e)
	return c.receiveUntil(e.At)
}

func (c *hostCapture) receiveUntil(now sim.Time) error {
	for ; len(c.incoming) > 0 && c.incoming[0].Arrival <= now; c.incoming = c.incoming[1:] {
		if err := c.Write(c.incoming[0], c.incoming[0].Arrival); err != nil {
			return err
		}
	}
	return nil
}

// WriteAllHosts writes publisher.pcap, a capture for each receiver that is named by its address, and tree.csv.
func WriteAllHosts(ctx context.Context, dir string, s pgm.Scenario, filter Filter) error {
	const mostReceivers = 1000
	receivers := s.Tree.Receivers()
	if len(receivers) > mostReceivers {
		return badinput.Errorf("--pcap-dir: the tree has %d receivers, and the limit is %d; capture one with --host",
			len(receivers), mostReceivers)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	addresses := pcap.AddressesOf(s.Tree)
	var hosts []Host
	var files []*atomicfile.File
	for _, v := range slices.Insert(receivers, 0, 0) {
		name := addresses[v].String()
		if v == 0 {
			name = "publisher"
		}
		file, err := atomicfile.Create(filepath.Join(dir, name+".pcap"))
		if err != nil {
			return err
		}
		defer file.Discard()
		files = append(files, file)
		hosts = append(hosts, Host{Node: v, Out: file})
	}
	if err := WriteHosts(ctx, hosts, s, filter); err != nil {
		return err
	}
	for _, file := range files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return atomicfile.WriteBytes(filepath.Join(dir, "tree.csv"), []byte(treeByAddress(s.Tree, addresses)))
}

// treeByAddress is a topology file whose labels are the run's ids.
func treeByAddress(tree *topology.Tree, addresses pcap.Addresses) string {
	var text strings.Builder
	text.WriteString("from,to,delay_ms,loss,to_label\n")
	for v := 1; v < tree.Len(); v++ {
		link := tree.Link(v)
		text.WriteString(csvtext.Row(addresses[tree.Parent(v)].String(), addresses[v].String(),
			units.Format(link.DelayMs), units.Format(link.Loss), tree.ID(v)))
	}
	return text.String()
}
