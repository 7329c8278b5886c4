import type { CommandModule } from 'yargs';
import { type ByteString, printable } from '../../base/bytes.js';
import { counted } from '../../base/counted.js';
import { InputError } from '../../base/input-error.js';
import { openMedia } from '../../media/open-media.js';
import { walk } from '../../media/walk.js';
import { Extraction, type ExtractionOptions } from './extraction.js';
import { ImageJob, imagesArgument } from './image-job.js';
import { jsonOption, printJson, printLines } from './output.js';
import { progressOption } from './progress.js';

interface Options extends ExtractionOptions {
  paths: string[];
  json: boolean;
  progress: boolean | undefined;
}

const PATHS_NAMED = 3;

function someOf(paths: readonly ByteString[]): string {
  return [...paths.slice(0, PATHS_NAMED).map(printable), ...(paths.length > PATHS_NAMED ? ['...'] : [])].join(
    ', ',
  );
}

function summary({ made, specialFiles, escaped }: Extraction, folder: string): string[] {
  const counts = [
    counted(made.files, 'file'),
    counted(made.links, 'link'),
    counted(made.directories, 'directory', 'directories'),
  ];
  const lines = [`Extracted ${counts.join(', ')} to ${folder}`];
  if (specialFiles.length > 0)
    lines.push(`Left out ${counted(specialFiles.length, 'special file')}: ${someOf(specialFiles)}`);
  if (escaped.length > 0) {
    lines.push(
      `Spelt ${counted(escaped.length, 'name')} differently for this folder, which a guest will not notice: ${someOf(escaped)}`,
    );
  }
  return lines;
}

export const extractCommand: CommandModule<object, Options> = {
  command: 'extract <paths..>',
  describe: 'Copy the files of images and archives to a folder',
  builder: (command) =>
    command
      .usage('$0 extract IMAGE... DIR\n\nCopy the files of images and archives to a folder')
      .positional('paths', { ...imagesArgument, describe: `${imagesArgument.describe}. Last, the folder` })
      .options({
        overwrite: { type: 'boolean', default: false, describe: 'Replace files that are there already' },
        salvage: {
          type: 'boolean',
          default: false,
          describe:
            'Also write damaged files, with zeros for what is lost, files that no directory reaches, and those past the end of an archive',
        },
        json: jsonOption,
        progress: progressOption,
      })
      .example('$0 extract disk*.img xenix', 'Unpack a set of floppies into the folder xenix'),
  async handler(options) {
    const images = options.paths.slice(0, -1);
    const folder = options.paths.at(-1)!;
    if (images.length === 0) throw new InputError(`name the folder too, as in: xtool extract ${folder} DIR`);
    const job = new ImageJob(options);
    const files = walk(await job.open(images, (sources) => openMedia(sources, job.report, job.rescue)));
    const extraction = new Extraction(folder, options, job);
    extraction.run(files);
    job.progress.clear();
    const { made, specialFiles, damaged, escaped } = extraction;
    if (options.json)
      printJson({
        folder,
        ...made,
        specialFiles,
        damaged,
        ...(escaped.length > 0 && { escaped }),
        ...job.findings,
      });
    else printLines([...summary(extraction, folder), ...job.notes]);
  },
};
