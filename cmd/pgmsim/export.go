package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/ns2"
)

func exportCommand() *cobra.Command {
	const short = "Write a problem for another tool: a MIP solver, or ns-2"
	return group("export", short, exportMIPCommand(), exportNS2Command())
}

type ns2Flags struct {
	configFlags
	id  string
	out output
}

func exportNS2Command() *cobra.Command {
	var f ns2Flags
	cmd := &cobra.Command{
		Use:   "ns2 CONFIG",
		Short: "Write one run as a Tcl script for ns-2",
		Long: "Write a Tcl script that runs the same tree, servers and traffic in ns-2, " +
			"and saves its deliveries as CSV.",
		Example: `  pgmsim export ns2 table4 --set placement.method=longpath --set protocol.profile=ns2 --out run.tcl
  ns run.tcl deliveries.csv > ns.log`,
		Args:              needs("CONFIG"),
		ValidArgsFunction: completeConfig,
		RunE:              func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.addFlags(cmd.Flags())
	cmd.Flags().StringVar(&f.id, "run", "", "`id` of the run (default: the first)")
	f.out.addFlags(cmd.Flags(), "out", "`file` to write (default: stdout)")
	return cmd
}

func (f *ns2Flags) run(cmd *cobra.Command, config string) error {
	s, err := f.findRun(cmd, config, f.id)
	if err != nil {
		return err
	}
	if err := f.out.write(cmd, func(w io.Writer) error { return ns2.Write(w, s) }); err != nil {
		return err
	}
	if !ns2.Fits(s.Settings) {
		say(cmd, "ns-2 cannot follow this protocol, so the script uses ns-2's own; "+
			"compare it with --set protocol.profile=ns2")
	}
	return nil
}

type mipFlags struct {
	problemFlags
	out     output
	solving bool
}

func exportMIPCommand() *cobra.Command {
	var f mipFlags
	cmd := &cobra.Command{
		Use:   "mip TOPOLOGY",
		Short: "Write the paper's MIP in CPLEX LP format, or solve it with GLPK",
		Long: "Write the MIP of the least makespan for --servers (section IV), " +
			"or of the fewest servers for --target (section V.D).",
		Example: `  pgmsim export mip net.csv --servers 5 --out k5.lp
  pgmsim export mip net.csv --target 120ms --solve --time-limit 10s`,
		Args: needs("TOPOLOGY"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.addFlags(cmd)
	f.out.addFlags(cmd.Flags(), "out", "`file` to write (default: stdout, unless solving)")
	cmd.Flags().BoolVar(&f.solving, "solve", false, "print the LP bound and the integer optimum, from GLPK's glpsol")
	return cmd
}

func (f *mipFlags) run(cmd *cobra.Command, path string) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	tree, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	p, err := f.problemOn(cmd, tree, path)
	if err != nil {
		return err
	}
	mip, err := p.MIP()
	if err != nil {
		return err
	}
	if f.out.path != "" || !f.solving {
		if err := f.out.write(cmd, mip.WriteLP); err != nil {
			return err
		}
	}
	if !f.solving {
		return nil
	}
	bound, err := f.solve(cmd, "LP bound", mip.Bound)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "LP bound         %s\n", showSolved(bound, p.Unit()))
	var optimum *float64
	if bound != nil {
		optimum, err = f.solve(cmd, "integer optimum", mip.Solve)
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "integer optimum  %s\n", showSolved(optimum, p.Unit()))
	return nil
}
