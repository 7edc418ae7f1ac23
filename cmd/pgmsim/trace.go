package main

import (
	"io"

	"github.com/spf13/cobra"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/tasks/lookup"
	"pgmsim/internal/tasks/trace"
	"pgmsim/pgm"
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
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], optional(args, 1)) },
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
	s, note, err := lookup.Run(cmd.Context(), config, f.sets, id)
	if err != nil {
		return err
	}
	say(cmd, note)
	filter, err := f.filter(s)
	if err != nil {
		return err
	}
	if f.pcap.path == "" {
		return trace.WriteCSV(cmd.Context(), cmd.OutOrStdout(), s, filter)
	}
	return f.pcap.write(cmd, func(w io.Writer) error { return trace.WriteCapture(cmd.Context(), w, s, filter) })
}

func (f *traceFlags) filter(s pgm.Scenario) (trace.Filter, error) {
	var filter trace.Filter
	if err := filter.KeepPackets(s.Traffic, f.packets); err != nil {
		return filter, about("--packet", err)
	}
	if f.link != nil {
		if err := filter.KeepLink(s.Tree, f.link); err != nil {
			return filter, about("--link", err)
		}
	}
	if f.receiver != "" {
		if err := filter.KeepPath(s.Tree, f.receiver); err != nil {
			return filter, about("--receiver", err)
		}
	}
	return filter, nil
}
