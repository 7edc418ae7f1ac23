package main

import (
	"cmp"
	"context"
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
	pcap     output
	drawing  output
}

func traceCommand() *cobra.Command {
	var f traceFlags
	cmd := &cobra.Command{
		Use:   "trace CONFIG [RUN_ID]",
		Short: "Repeat one run, and print its events, draw a recovery or capture one link",
		Long: `Repeat one run and print its events as CSV, to see why a packet was slow.
CONFIG is an output folder, a YAML file or a shipped experiment. Without RUN_ID, it is the first run.
--draw shows one packet's recovery on the way to one receiver: the slowest, unless --packet or --receiver names one.`,
		Example: `  pgmsim trace crying-baby --packet 12 --receiver baby
  pgmsim trace crying-baby --link sender,core --kind nak,rdata
  pgmsim trace crying-baby --draw slowest.svg
  pgmsim trace crying-baby --link sender,core --pcap link.pcap`,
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
	f.pcap.addFlags(flags, "pcap", "write the packets of --link to this `file`, for Wireshark")
	flags.StringVar(&f.drawing.path, "draw", "", "draw a time-sequence diagram in this .svg, .png or .pdf `file`")
	flags.Lookup("force").Usage = "replace the file of --pcap or --draw if it exists"
	return cmd
}

func (f *traceFlags) run(cmd *cobra.Command, config, id string) error {
	if f.pcap.path != "" && f.link == nil {
		return badinput.Errorf("--pcap captures one link; name its two nodes, as in --link sender,core")
	}
	if err := f.checkDrawing(cmd); err != nil {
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
	if f.pcap.path == "" {
		return trace.WriteCSV(cmd.Context(), cmd.OutOrStdout(), s, filter)
	}
	return f.pcap.write(cmd, func(w io.Writer) error { return trace.WriteCapture(cmd.Context(), w, s, filter) })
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
