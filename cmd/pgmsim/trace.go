package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/units"
	"pgmsim/internal/writers/pcap"
	"pgmsim/pgm"
	"pgmsim/topology"
)

type traceFlags struct {
	sets, link []string
	packets    []int
	receiver   string
	pcap       output
}

func traceCommand() *cobra.Command {
	var f traceFlags
	cmd := &cobra.Command{
		Use:   "trace CONFIG [RUN_ID]",
		Short: "Repeat one run, and print its events or capture one link",
		Long: `Repeat one run and print its events as CSV, to see why a packet was slow.
CONFIG is an output folder, a YAML file or a shipped experiment. Without RUN_ID, it is the first run.`,
		Example: `  pgmsim trace out/table4 r0123456789abcdef --packet 412
  pgmsim trace out/table4 r0123456789abcdef --packet 412 --receiver 87
  pgmsim trace crying-baby --link 0,1 --pcap link.pcap`,
		Args: needs("CONFIG", "[RUN_ID]"), ValidArgsFunction: completeConfig,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], append(args, "")[1]) },
	}
	flags := cmd.Flags()
	setFlag(flags, &f.sets)
	flags.IntSliceVar(&f.packets, "packet", nil, "only the events of these sequence `numbers`")
	flags.StringVar(&f.receiver, "receiver", "", "only the events on the path to this `id`")
	nodesFlag(flags, &f.link, "link", "only the packets between two nodes, both ways, as in 0,1")
	f.pcap.addFlags(flags, "pcap", "write the packets of --link to this `file`, for Wireshark")
	return cmd
}

func (f *traceFlags) run(cmd *cobra.Command, config, id string) error {
	if f.pcap.path != "" && f.link == nil {
		return badinput.Errorf("--pcap captures one link; name it, as in --link 0,1")
	}
	s, err := loadRun(cmd, config, f.sets, id)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(f.packets, func(seq int) bool { return seq < 0 || seq >= s.Traffic.Offered() }); i >= 0 {
		return badinput.Errorf("--packet: the run has no packet %d; choose one from 0 to %d", f.packets[i], s.Traffic.Offered()-1)
	}
	link, err := f.findLink(s.Tree)
	if err != nil {
		return about("--link", err)
	}
	onPath, err := f.findPath(s.Tree)
	if err != nil {
		return about("--receiver", err)
	}
	return f.pcap.write(cmd, func(w io.Writer) error {
		out := bufio.NewWriter(w)
		write, err := f.writer(out, s, link)
		if err != nil {
			return err
		}
		ctx, stop := context.WithCancelCause(cmd.Context())
		defer stop(nil)
		s.OnEvent = func(e pgm.Event) {
			at := max(e.Node, e.To) // a link goes by its lower end
			if (link == 0 || e.OnLink && at == link) && onPath[at] && (f.packets == nil || slices.Contains(f.packets, e.Seq)) {
				if err := write(e); err != nil {
					stop(err)
				}
			}
		}
		_, err = pgm.Run(ctx, s)
		return cmp.Or(context.Cause(ctx), err, out.Flush())
	})
}

// findLink returns the link's lower end, or 0 if none is asked for.
func (f *traceFlags) findLink(tree *topology.Tree) (int, error) {
	ends, err := tree.FindAll(f.link)
	if err != nil || f.link == nil {
		return 0, err
	}
	if len(ends) != 2 || tree.Parent(slices.Max(ends)) != slices.Min(ends) {
		return 0, badinput.Errorf("that is no link of this run's tree; name a node and its child, such as %s,%s", tree.ID(0), tree.ID(1))
	}
	return slices.Max(ends), nil
}

func (f *traceFlags) findPath(tree *topology.Tree) ([]bool, error) {
	onPath := slices.Repeat([]bool{f.receiver == ""}, tree.Len())
	if onPath[0] = true; f.receiver == "" {
		return onPath, nil
	}
	end, err := tree.Find(f.receiver)
	if first, last := tree.Children(end); first < last && tree.IsInnerReceiver(first) {
		end = first
	}
	for v := range tree.Up(end) {
		onPath[v] = true
	}
	return onPath, err
}

func (f *traceFlags) writer(out io.Writer, s pgm.Scenario, link int) (func(pgm.Event) error, error) {
	if f.pcap.path != "" {
		server := s.Tree.Parent(link)
		for server != 0 && !slices.Contains(s.Servers, server) {
			server = s.Tree.Parent(server)
		}
		capture, err := pcap.NewWriter(out, s.Traffic.PacketBytes, server)
		return func(e pgm.Event) error {
			if e.Action == pgm.Overflowed { // it never was on the wire
				return nil
			}
			return capture.Write(e)
		}, err
	}
	_, err := io.WriteString(out, "time_ms,event,packet,seq,node,to,arrival_ms\n")
	return func(e pgm.Event) error {
		var kind, to, arrival string
		if e.OnLink {
			kind, to = e.Kind.String(), s.Tree.ID(e.To)
		}
		if e.Action == pgm.Sent {
			arrival = units.Format(e.Arrival.Ms())
		}
		_, err := fmt.Fprint(out, csvtext.Row(units.Format(e.At.Ms()), string(e.Action), kind, strconv.Itoa(e.Seq), s.Tree.ID(e.Node), to, arrival))
		return err
	}, err
}
