package main

import (
	"fmt"
	"os/exec"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/tasks/study"
)

type slurmFlags struct {
	studyFlags
	shards int
	submit bool
}

func slurmCommand() *cobra.Command {
	var f slurmFlags
	cmd := &cobra.Command{
		Use:   "slurm CONFIG [-- SBATCH_OPTION...]",
		Short: "Write or submit a Slurm job array for an experiment",
		Long: `Write a job array that runs an experiment in shards, and a dependent job that builds the report.
The nodes must see this program and the output folder at the same paths.`,
		Example: `  pgmsim slurm study.yaml --shards 50 --submit -- --partition=short --time=30 --cpus-per-task=4
  pgmsim slurm table4 && sh out/table4/slurm/submit.sh`,
		ValidArgsFunction: completeConfig,
		Args: func(cmd *cobra.Command, args []string) error {
			dash := cmd.ArgsLenAtDash()
			if dash >= 0 {
				args = args[:dash]
			}
			return needs("CONFIG")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1:]) },
	}
	f.addFlags(cmd)
	cmd.Flags().IntVar(&f.shards, "shards", 10, "number of tasks in the array")
	cmd.Flags().BoolVar(&f.submit, "submit", false, "submit the jobs now, with sbatch")
	return cmd
}

func (f *slurmFlags) run(cmd *cobra.Command, config string, options []string) error {
	const mostShards = 1_000_000
	if f.shards < 1 || f.shards > mostShards {
		return badinput.Errorf("--shards must be from 1 to %d", mostShards)
	}
	if _, err := exec.LookPath("sbatch"); f.submit && err != nil {
		return badinput.Errorf("sbatch is not on PATH; run this on a Slurm login node, " +
			"or leave out --submit to only write the scripts")
	}
	s, err := study.Load(config, f.sets, f.out)
	if err != nil {
		return err
	}
	if err := s.Prepare(cmd.Context(), experiments.Options{Note: func(note string) { say(cmd, note) }}); err != nil {
		return err
	}
	if err := s.SetUp(cmd.Context()); err != nil {
		return err
	}
	job, err := s.SlurmJob()
	if err != nil {
		return err
	}
	job.Shards = f.shards
	job.Options = options
	if strings.Contains(job.Program, "go-build") {
		say(cmd, "this program is a temporary build of go run, which the nodes may not find; use make install")
	}
	script, err := job.Write()
	if err != nil {
		return err
	}
	if !f.submit {
		fmt.Fprintln(cmd.OutOrStdout(), script)
		say(cmd, "run that script to submit the jobs, or add --submit")
		return nil
	}
	submit := exec.CommandContext(cmd.Context(), "sh", script)
	submit.Stdout = cmd.OutOrStdout()
	submit.Stderr = cmd.ErrOrStderr()
	if err := submit.Run(); err != nil {
		return fmt.Errorf("sbatch refused the jobs (%w); mend the options, and submit again", err)
	}
	return nil
}
