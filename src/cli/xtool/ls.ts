import type { CommandModule } from 'yargs';
import { printable } from '../../base/bytes.js';
import { openMedia } from '../../media/open-media.js';
import { walk } from '../../media/walk.js';
import { ImageJob, imagesArgument } from './image-job.js';
import { jsonEntry, longLine } from './listing.js';
import { jsonOption, printJson, printLines, warn } from './output.js';
import { progressOption } from './progress.js';

interface Options {
  images: string[];
  long: boolean;
  salvage: boolean;
  json: boolean;
  progress: boolean | undefined;
}

export const lsCommand: CommandModule<object, Options> = {
  command: 'ls <images..>',
  aliases: 'list',
  describe: 'List the files in images and archives',
  builder: (command) =>
    command
      .positional('images', imagesArgument)
      .options({
        long: {
          alias: 'l',
          type: 'boolean',
          default: false,
          describe: 'Show modes, owners, sizes and times (UTC)',
        },
        salvage: { type: 'boolean', default: false, describe: 'List what extract --salvage would write' },
        json: jsonOption,
        progress: progressOption,
      })
      .example('$0 ls -l disk1.img disk2.td0', 'List two floppies as one tree')
      .example('$0 ls hard-disk.img@0', 'List division 0 of a hard disk'),
  async handler(options) {
    const job = new ImageJob(options);
    const files = walk(
      await job.open(options.images, (sources) => openMedia(sources, job.report, job.rescue)),
    );
    files.forEach(({ node }, index) => {
      job.progress.update('checking files', index, files.length);
      node.isIntact();
    });
    job.progress.clear();
    if (options.json) printJson({ files: files.map(jsonEntry), ...job.findings });
    else printLines(files.map((file) => (options.long ? longLine(file) : printable(file.path))));
    if (!options.json) job.notes.forEach((note) => warn(`note: ${note}`));
  },
};
