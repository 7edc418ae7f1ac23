package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"pgmsim/internal/writers/ns2"
	"pgmsim/placement"
)

func exportCommand() *cobra.Command {
	return group("export", "Write a problem for another tool: a MIP solver, or ns-2", exportMIPCommand(), exportNS2Command())
}

func exportNS2Command() *cobra.Command {
	var sets []string
	var id string
	var out output
	cmd := &cobra.Command{
		Use:   "ns2 CONFIG",
		Short: "Write one run as a Tcl script for ns-2",
		Long:  "Write a Tcl script that runs the same tree, servers and traffic in ns-2, and saves its deliveries as CSV.",
		Example: `  pgmsim export ns2 table4 --set placement.method=longpath --set protocol.profile=ns2 --out run.tcl
  ns run.tcl deliveries.csv > ns.log`,
		Args: needs("CONFIG"), ValidArgsFunction: completeConfig,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := loadRun(cmd, args[0], sets, id)
			if err == nil {
				err = out.write(cmd, func(w io.Writer) error { return ns2.Write(w, s) })
			}
			if err == nil && !ns2.Fits(s.Settings) {
				say(cmd, "ns-2 cannot follow this protocol, so the script uses ns-2's own; compare it with --set protocol.profile=ns2")
			}
			return err
		},
	}
	setFlag(cmd.Flags(), &sets)
	cmd.Flags().StringVar(&id, "run", "", "`id` of the run (default: the first)")
	out.addFlags(cmd.Flags(), "out", "`file` to write (default: stdout)")
	return cmd
}

type mipFlags struct {
	problemFlags
	out   output
	solve bool
}

func exportMIPCommand() *cobra.Command {
	var f mipFlags
	cmd := &cobra.Command{
		Use:   "mip TOPOLOGY",
		Short: "Write the paper's MIP in CPLEX LP format, or solve it with GLPK",
		Long:  "Write the MIP of the least makespan for --servers (section IV), or of the fewest servers for --target (section V.D).",
		Example: `  pgmsim export mip net.csv --servers 5 --out k5.lp
  pgmsim export mip net.csv --target 120ms --solve --time-limit 10s`,
		Args: needs("TOPOLOGY"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.addFlags(cmd)
	f.out.addFlags(cmd.Flags(), "out", "`file` to write (default: stdout, unless solving)")
	cmd.Flags().BoolVar(&f.solve, "solve", false, "print the LP bound and the integer optimum, from GLPK's glpsol")
	return cmd
}

func (f *mipFlags) run(cmd *cobra.Command, path string) error {
	p, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	mip, unit, err := p.mip()
	if err == nil && (f.out.path != "" || !f.solve) {
		err = f.out.write(cmd, mip.WriteLP)
	}
	if err != nil || !f.solve {
		return err
	}
	bound, err := p.solve(cmd, "LP bound", mip.Bound)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "LP bound         %s\n", showSolved(bound, unit))
	var optimum *float64
	if bound != nil {
		optimum, err = p.solve(cmd, "integer optimum", mip.Solve)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "integer optimum  %s\n", showSolved(optimum, unit))
	return err
}

func (p *problem) mip() (mip *placement.MIP, unit string, err error) {
	if p.hasTarget {
		if _, err := p.model.Fewest(placement.Request{Method: placement.LongPath, Fixed: p.request.Fixed, Forbidden: p.request.Forbidden}, p.targetMs); err != nil {
			return nil, "", err
		}
		mip, err = p.model.ServersMIP(p.request, p.targetMs)
		return mip, "servers", err
	}
	mip, err = p.model.MakespanMIP(p.request)
	return mip, "ms", err
}

// solve returns nil, and says why, if GLPK is absent or runs out of time.
func (p *problem) solve(cmd *cobra.Command, what string, by func(context.Context, time.Duration) (float64, error)) (*float64, error) {
	value, err := by(cmd.Context(), time.Duration(p.timeLimitMs*1e6))
	if errors.Is(err, placement.ErrTimeLimit) {
		err = fmt.Errorf("%w; raise --time-limit", err)
	} else if !errors.Is(err, placement.ErrNoSolver) {
		return &value, err
	}
	say(cmd, fmt.Sprintf("the %s is absent: %v", what, err))
	return nil, nil
}

func showSolved(value *float64, unit string) string {
	if value == nil {
		return "absent"
	}
	return fmt.Sprintf("%.4f %s", *value, unit)
}
