import { runCommand } from '../n8n/processes';
import { liveCheck } from './liveCheck';

runCommand(() => liveCheck(process.argv.slice(2), process.env));
