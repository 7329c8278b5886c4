import { type HostPrinter, hostPrinter } from '../../platform/node/printer.js';
import type { Installation } from '../../system/installation.js';
import type { Link } from '../../tty/serial/link.js';
import { withNamedPrinters } from './named-printers.js';
import type { GivenOptions } from './option-table.js';
import { last } from './settings.js';

/** The printers and serial ports that the options name. They outlast the system, as they may still have work to do. */
export class HostDevices {
  private readonly printer: HostPrinter;
  private links: Link[] = [];
  private installation: Installation | undefined;

  constructor(
    private readonly options: GivenOptions,
    tell: (message: string) => void,
    isReadOnly: (folder: string) => boolean,
  ) {
    const usual = hostPrinter(last(options, 'printer'), tell, isReadOnly);
    const open = (destination: string): HostPrinter => hostPrinter(destination, tell, isReadOnly, '--lp');
    this.printer = options.lp ? withNamedPrinters(usual, options.lp, open, tell) : usual;
  }

  async attach(installation: Installation): Promise<void> {
    this.installation = installation;
    installation.peripherals.addPrinter(this.printer);
    if (this.options.serial)
      this.links = (await import('./serial-ports.js')).attachSerialPorts(installation, this.options);
  }

  /** Resolves when all that the guests wrote is printed, saved or sent. */
  async finish(): Promise<void> {
    this.installation?.peripherals.deliverPrintJobs();
    await Promise.all([this.printer, ...this.links].map((device) => device.finish()));
  }

  /** Stops waiting: saves the print jobs, and says what was not sent. */
  async abandon(): Promise<void> {
    await Promise.all([this.printer, ...this.links].map((device) => device.abandon()));
  }
}
