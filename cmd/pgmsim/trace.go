package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/trace"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/pgm"
)

type traceFlags struct {
	configFlags
	link     []string
	kinds    []string
	packets  []int
	receiver string
	host     string
	folder   string
	pcap     output
	drawing  output
}

func traceCommand() *cobra.Command {
	var f traceFlags
	cmd := &cobra.Command{
		Use:   "trace CONFIG [RUN_ID]",
		Short: "Repeat one run, and print its events, draw a recovery or write packet captures",
		Long: `Repeat one run and print its events as CSV, to see why a packet was slow.
CONFIG is an output folder, a YAML file or a shipped experiment. Without RUN_ID, it is the first run.
--draw shows one packet's recovery on the way to one receiver: the slowest, unless --packet or --receiver names one.`,
		Example: `  pgmsim trace crying-baby --packet 12 --receiver baby
  pgmsim trace crying-baby --link sender,core --kind nak,rdata
  pgmsim trace crying-baby --draw slowest.svg
  pgmsim trace crying-baby --link sender,core --pcap link.pcap
  pgmsim trace crying-baby --host baby --pcap baby.pcap
  pgmsim trace crying-baby --pcap-dir captures`,
		Args: needs("CONFIG", "[RUN_ID]"), ValidArgsFunction: completeConfig,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], optional(args, 1)) },
	}
	flags := cmd.Flags()
	f.addFlags(flags)
	flags.IntSliceVar(&f.packets, "packet", nil, "only the events of these sequence `numbers`, and of their parity")
	flags.StringSliceVar(&f.kinds, "kind", nil,
		"only packets of these `kinds`: "+strings.Join(config.KindNames(), ", "))
	flags.StringVar(&f.receiver, "receiver", "", "only the events on the path to this `id`")
	nodesFlag(flags, &f.link, "link", "only the packets between two nodes, both ways, as in sender,core")
	flags.StringVar(&f.host, "host", "", "capture what the sender or the receiver with this `id` sends and gets")
	f.pcap.addFlags(flags, "pcap", "write the packets of --link or --host to this `file`, for Wireshark")
	flags.StringVar(&f.folder, "pcap-dir", "", "write each host's capture, and the true tree, to this `folder`")
	flags.StringVar(&f.drawing.path, "draw", "", "draw a time-sequence diagram in this .svg, .png or .pdf `file`")
	flags.Lookup("force").Usage = "replace the files of --pcap, --pcap-dir or --draw if they exist"
	return cmd
}

func (f *traceFlags) run(cmd *cobra.Command, config, id string) error {
	if err := cmp.Or(f.checkCapture(cmd), f.checkDrawing(cmd)); err != nil {
		return err
	}
	var filter trace.Filter
	if err := filter.KeepKinds(f.kinds); err != nil {
		return about("--kind", err)
	}
	s, err := f.findRun(cmd, config, id)
	if err != nil {
		return err
	}
	if err := f.narrow(cmd.Context(), &filter, s); err != nil {
		return err
	}
	if f.drawing.path != "" {
		figure, err := trace.Draw(cmd.Context(), s, filter)
		if err != nil {
			return err
		}
		return f.drawing.write(cmd, func(w io.Writer) error { return figure.WriteAs(w, f.drawing.path) })
	}
	switch {
	case f.folder != "":
		return trace.WriteAllHosts(cmd.Context(), f.folder, s, filter)
	case f.host != "":
		return f.captureHost(cmd, s, filter)
	case f.pcap.path == "":
		return trace.WriteCSV(cmd.Context(), cmd.OutOrStdout(), s, filter)
	}
	return f.pcap.write(cmd, func(w io.Writer) error { return trace.WriteCapture(cmd.Context(), w, s, filter) })
}

func (f *traceFlags) checkCapture(cmd *cobra.Command) error {
	switch {
	case f.pcap.path != "" && f.link == nil && f.host == "":
		return badinput.Errorf("--pcap captures a link or a host; name it, as in --link sender,core or --host sender")
	case f.host != "" && f.pcap.path == "":
		return badinput.Errorf("--host is for a capture; add --pcap FILE, or use --receiver for the events on its path")
	}
	return cmp.Or(
		contradict(cmd, "host", "link", "receiver"),
		contradict(cmd, "pcap-dir", "pcap", "host", "link", "receiver", "draw"),
		checkFolder(f.folder, f.pcap.force),
	)
}

func (f *traceFlags) captureHost(cmd *cobra.Command, s pgm.Scenario, filter trace.Filter) error {
	host, address, err := trace.FindHost(s.Tree, f.host)
	if err != nil {
		return about("--host", err)
	}
	say(cmd, fmt.Sprintf("%s has the address %s", s.Tree.ID(host), address))
	return f.pcap.write(cmd, func(w io.Writer) error {
		return trace.WriteHosts(cmd.Context(), []trace.Host{{Node: host, Out: w}}, s, filter)
	})
}

func (f *traceFlags) checkDrawing(cmd *cobra.Command) error {
	f.drawing.force = f.pcap.force
	if f.drawing.path != "" && len(f.packets) > 1 {
		return badinput.Errorf("--draw shows one packet; give --packet one number")
	}
	return cmp.Or(contradict(cmd, "draw", "link", "kind", "pcap"), f.drawing.checkFigure(cmd.Flags().Changed("draw")))
}

// narrow adds to a filter what depends on the run.
func (f *traceFlags) narrow(ctx context.Context, filter *trace.Filter, s pgm.Scenario) error {
	if f.link != nil {
		if err := filter.KeepLink(s.Tree, f.link); err != nil {
			return about("--link", err)
		}
	}
	if f.receiver != "" {
		if err := filter.KeepPath(s.Tree, f.receiver); err != nil {
			return about("--receiver", err)
		}
	}
	return about("--packet", filter.KeepPackets(ctx, s, f.packets))
}
