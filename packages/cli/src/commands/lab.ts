import type { Command } from 'commander';
import { addOutputFlags, choiceOption, decimalNumber, wholeNumber } from '../flags/common.js';
import {
  addDatasetFlags,
  addMeasuringFlags,
  addMetricFlags,
  addReportFlags,
  addSearch,
  addSetFlag,
  addSetting,
  CACHE_HELP,
  type LabCommand,
  type LabFlags,
  parseFolds,
} from '../flags/lab.js';
import { addPairFlags, MODEL_HELP } from '../flags/quality.js';

const DATASET_HELP = "videos and viewers' scores: Python literals, JSON or CSV";

function addSubcommand(lab: Command, name: LabCommand, description: string): Command {
  const command = lab.command(name).description(description);
  return command.action(async (): Promise<void> =>
    (await import('../actions/lab.js')).runLab(name, command.args, command.opts<LabFlags>()),
  );
}

const addRecipeArguments = (command: Command): Command =>
  command
    .argument('<dataset>', DATASET_HELP)
    .argument('<features>', 'a file with a feature_dict')
    .argument('<parameters>', 'a file with a model_type and a model_param_dict, which may be the same one');

const addJudgingFlags = (command: Command): Command =>
  addReportFlags(addMeasuringFlags(addDatasetFlags(command)), 'a scatter plot');

export function addLabCommand(program: Command): void {
  const lab = program
    .command('lab')
    .description("judge and train quality metrics, model viewers' votes, and compare encoders");

  const test = addSubcommand(lab, 'test', "judge a metric against viewers' scores").argument('<dataset>', DATASET_HELP);
  addJudgingFlags(addMetricFlags(test));

  const train = addSubcommand(lab, 'train', 'train a model that libvmaf loads');
  addJudgingFlags(addRecipeArguments(train).argument('<out.json>', 'the model to write'));

  const validate = addRecipeArguments(
    addSubcommand(lab, 'cross-validate', 'judge a kind of model on videos that it has not seen'),
  )
    .option('--test <dataset>', 'test on this dataset, in place of folds')
    .option('--set-test <NAME=VALUE>', 'as --set, for that dataset alone', addSetting)
    .option('--folds <folds>', 'how many, or the content ids of each, as in 0,1/2,3/4 (default: up to 5)', parseFolds)
    .addOption(
      choiceOption('--fold-by <unit>', 'keep each content whole, or cut equal runs of rows', ['content', 'rows']),
    )
    .option('--search <NAME=A,B>', 'try these values of a parameter in a nested search (may be repeated)', addSearch);
  addJudgingFlags(validate);

  const subjective = addSubcommand(lab, 'subjective', "turn viewers' raw votes into scores")
    .argument('<dataset>', 'videos and raw votes: Python literals, JSON or CSV')
    .option('--model <name>', 'such as MOS, DMOS, BT500, P913 or MLE (default: P910)');
  addReportFlags(addSetFlag(subjective), "the scores and the observers' bias");

  const bdRate = addSubcommand(
    lab,
    'bd-rate',
    'tell how much bit rate one encoder saves over another at the same quality',
  )
    .argument('<anchor>', 'a CSV file of rate,quality; with --reference, a folder or a list of encodes')
    .argument('<test>', 'the same, for the encoder to judge')
    .option('--convex-hull', "keep only the points on each curve's convex hull")
    .option('--min-quality <score>', 'leave out the quality below this', decimalNumber)
    .option('--max-quality <score>', 'leave out the quality above this', decimalNumber)
    .option('--at-percent <number>', 'give the difference this far through the shared range of quality', decimalNumber)
    .option('--reference <video>', 'score the encodes against this video');
  addReportFlags(addMeasuringFlags(addPairFlags(addMetricFlags(bdRate))), 'both curves');

  const explain = addSubcommand(lab, 'explain', 'tell how much each feature counts towards a VMAF score')
    .argument('<reference>', 'the original')
    .argument('<distorted>', 'the encode')
    .option('--model <model>', MODEL_HELP)
    .option('--frame <number>', 'explain one frame, counted from 1 (default: the whole video)', wholeNumber);
  addReportFlags(addMeasuringFlags(addPairFlags(explain)), 'the weights');

  addOutputFlags(
    addSubcommand(lab, 'clear-cache', 'remove the features that are kept between runs').option(
      '--cache <folder>',
      CACHE_HELP,
    ),
  );
}
