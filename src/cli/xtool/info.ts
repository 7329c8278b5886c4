import type { CommandModule } from 'yargs';
import { describeMedia, type ImageDescription } from '../../media/describe.js';
import { ImageJob } from './image-job.js';
import { jsonOption, printJson, printLines } from './output.js';
import { progressOption } from './progress.js';

interface Options {
  file: string;
  json: boolean;
  progress: boolean | undefined;
}

const LABEL_WIDTH = 23;

function imageLines({ name, format, facts, parts = [] }: ImageDescription): string[] {
  const lines = Object.entries(facts).flatMap(([key, value]) => {
    const label = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    return [value]
      .flat()
      .filter((item) => item !== '')
      .map((item, index) => {
        const shown = typeof item === 'boolean' ? (item ? 'yes' : 'no') : item;
        return `  ${(index === 0 ? label : '').padEnd(LABEL_WIDTH)} ${shown}`;
      });
  });
  return [`${name}: ${format}`, ...lines, ...parts.flatMap(imageLines)];
}

function jsonImage({ name, format, facts, parts }: ImageDescription): object {
  return { name, format, ...facts, parts: parts?.map(jsonImage) };
}

export const infoCommand: CommandModule<object, Options> = {
  command: 'info <file>',
  describe: 'Say what an image, archive or program is',
  builder: (command) =>
    command
      .positional('file', {
        type: 'string',
        demandOption: true,
        describe: 'An image, an archive or a program',
      })
      .options({ json: jsonOption, progress: progressOption })
      .example('$0 info hard-disk.img', 'Show partitions and file systems')
      .example('$0 info a.out', 'Show the headers and segments of a program'),
  handler(options) {
    const job = new ImageJob(options);
    const images = job.open([options.file], ([source]) => describeMedia(source, job.report));
    if (options.json) printJson({ images: images.map(jsonImage), problems: job.problems });
    else printLines(images.flatMap(imageLines));
  },
};
