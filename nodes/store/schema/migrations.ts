// A released migration is never changed. A change to the schema is a new entry.
import { sql } from 'kysely';
import type { Kysely } from 'kysely';
import { DAY_MS } from '../../core/durations';
import { campaignNameKey, CODE_WORDING, hash } from './keys';
import { OWNER_END } from './tables';
import type { Tables } from './tables';

/** A statement, or code for what SQL cannot work out. */
type Step = string | ((db: Kysely<Tables>) => Promise<void>);

async function listCampaigns(db: Kysely<Tables>): Promise<void> {
	const { rows } = await sql<{ log_name: string; name: string }>`
		select distinct log_name, campaign as name from sms_messages where campaign is not null`.execute(
		db,
	);
	for (const { log_name, name } of rows)
		await sql`insert into sms_campaigns values (${log_name}, ${campaignNameKey(name)}, ${name})`.execute(
			db,
		);
}

/** Codes had a wording key for each person. Only recent ones can still be verified or answered. */
async function markCodes(db: Kysely<Tables>): Promise<void> {
	const { rows } = await sql<{ id: string; person: string; wording_key: string }>`
		select id, person, wording_key from sms_messages
		where created_at > ${Date.now() - 7 * DAY_MS} and content like '%"row":null}'`.execute(db);
	for (const { id, person, wording_key } of rows) {
		if (wording_key !== hash('wording', person, 'a one-time code')) continue;
		await sql`update sms_messages set wording_key = ${CODE_WORDING} where id = ${id}`.execute(db);
	}
}

/** `key` is the type of a text that is compared byte by byte, in any locale. */
export const MIGRATIONS: Record<string, (key: string) => Step[]> = {
	'0001': (key) => [
		`create table sms_messages (
			id ${key} primary key, log_name text not null, owner ${key} not null, person ${key} not null,
			run text not null, campaign ${key},
			created_at bigint not null, due_at bigint not null, asked_at bigint,
			once_key ${key}, wording_key text, first_wording_key text, rerun_key ${key} not null,
			chain ${key}, attempt integer not null, replaced smallint not null, went smallint not null,
			state text not null, status text not null, reason text, provider_code text, channel text,
			segments integer not null, cost double precision, currency text,
			replies integer not null, opted_out smallint not null,
			message_key ${key}, batch_id text, schedule_id ${key},
			keeps_text smallint not null, message_id text, detail text, content text
		)`,
		'create index sms_messages_person on sms_messages (person, due_at)',
		'create index sms_messages_owner on sms_messages (owner, created_at, id)',
		'create index sms_messages_campaign on sms_messages (owner, campaign, created_at, id) where campaign is not null',
		'create index sms_messages_once on sms_messages (once_key) where once_key is not null',
		'create index sms_messages_rerun on sms_messages (rerun_key) where went = 0 and replaced = 0',
		'create index sms_messages_chain on sms_messages (chain) where chain is not null',
		'create index sms_messages_vendor on sms_messages (message_key) where message_key is not null',
		'create index sms_messages_schedule on sms_messages (schedule_id) where schedule_id is not null',
		`create table sms_events (
			id ${key} primary key, owner ${key} not null, type text not null, person ${key},
			message_key ${key}, log_id ${key}, received_at bigint not null, content text
		)`,
		'create index sms_events_owner on sms_events (owner, received_at)',
		'create index sms_events_person on sms_events (person, received_at)',
		'create index sms_events_early on sms_events (message_key) where person is null',
		`create table sms_opt_outs (
			person ${key} not null, log_name ${key} not null, owner ${key} not null,
			opted_out smallint not null, changed_at bigint not null, source text not null, number text,
			primary key (person, log_name, owner)
		)`,
		`create table sms_handovers (id ${key} primary key, holder text, taken_at bigint not null)`,
		'create index sms_handovers_age on sms_handovers (taken_at)',
		`create table sms_owners (
			owner ${key} primary key, keep_days double precision not null, tidied_to bigint not null
		)`,
	],
	'0002': () => [
		'alter table sms_messages add column price double precision',
		'alter table sms_messages add column price_currency text',
	],
	'0003': (key) => [
		`create table sms_questions (
			id ${key} primary key, owner ${key} not null, person ${key} not null, choices text not null,
			resume_url text not null, asked_at bigint not null, expires_at bigint not null, reply text
		)`,
		'create index sms_questions_person on sms_questions (person)',
		`create table sms_codes (
			id ${key} primary key, salt text, hash text,
			expires_at bigint not null, attempts integer not null, used smallint not null
		)`,
		`create table sms_listeners (
			id ${key} primary key, owner ${key} not null,
			started_at bigint not null, polled_at bigint, read_to bigint not null, keywords text not null
		)`,
	],
	'0004': (key) => [
		'alter table sms_messages rename column went to submitted',
		'alter table sms_owners rename column tidied_to to purged_to',
		`create table sms_runs (
			id ${key} primary key, started_at bigint not null, finished_at bigint, by_hand smallint not null
		)`,
		'create index sms_runs_age on sms_runs (started_at)',
		`create table sms_campaigns (
			log_name ${key} not null, name_key ${key} not null, name ${key} not null,
			primary key (log_name, name)
		)`,
		'create index sms_campaigns_key on sms_campaigns (name_key)',
		listCampaigns,
		markCodes,
		"create index sms_messages_codes on sms_messages (owner, created_at) where wording_key = 'code'",
		"update sms_messages set state = 'not_sent' where state = 'undelivered' and reason = 'opted_out'",
		`create index sms_messages_failed on sms_messages (owner, campaign, created_at)
			where state in ('not_sent', 'undelivered') and replaced = 0`,
		`create table sms_signatures (
			signature_key ${key} not null, body_key ${key} not null,
			seen_at bigint not null, expires_at bigint not null, primary key (signature_key, body_key)
		)`,
		'create index sms_signatures_age on sms_signatures (expires_at)',
		`alter table sms_questions add column log_id ${key}`,
		'alter table sms_questions add column failure text',
		'alter table sms_questions add column other_replies text',
	],
	'0005': (key) => [
		`create table sms_credentials (
			id ${key} primary key, credential ${key} not null, log_name text not null, owner ${key} not null,
			secret_key ${key} not null, vendor_key ${key},
			is_proven smallint not null, checked_at bigint not null
		)`,
		`alter table sms_owners add column merged_into ${key}`,
		`create table sms_account_state (
			owner ${key} not null, name ${key} not null, value text not null, primary key (owner, name)
		)`,
		`create table sms_triggers (
			id ${key} primary key, name text, owner ${key} not null, kind text not null, url text,
			settings text not null, started_at bigint not null, alive_until bigint not null,
			unread_from bigint, refused_at bigint
		)`,
		// A poll trigger goes on from where it had read to. Any other catches up from its next start.
		`insert into sms_triggers (id, owner, kind, settings, started_at, alive_until, unread_from)
			select id, owner, 'poll', keywords, started_at, polled_at, read_to + 1
			from sms_listeners where polled_at is not null`,
		'drop table sms_listeners',
		'delete from sms_handovers where holder is not null',
		'alter table sms_handovers drop column holder',
		`alter table sms_handovers add column trigger_id ${key}`,
		'alter table sms_handovers add column event_id text',
		'alter table sms_handovers add column place bigint not null default 0',
		'alter table sms_handovers add column held_until bigint not null default 0',
		'create index sms_handovers_waiting on sms_handovers (trigger_id, place) where trigger_id is not null',
		'alter table sms_questions add column ended_at bigint',
		'alter table sms_questions add column resumed_at bigint',
		'create index sms_questions_owner on sms_questions (owner, expires_at)',
		`create table sms_rows (id ${key} primary key, owner ${key} not null, content text not null)`,
		`alter table sms_messages add column row_id ${key}`,
		'create index sms_messages_row on sms_messages (row_id) where row_id is not null',
		"create index sms_messages_open on sms_messages (owner, due_at) where state in ('pending', 'unknown')",
	],
	'0006': (key) => [
		`create table sms_outbox (
			id ${key} primary key, owner ${key} not null, due_at bigint not null,
			settings_key ${key} not null, content text not null
		)`,
		'create index sms_outbox_due on sms_outbox (owner, due_at, id)',
		`create table sms_take_backs (id ${key} primary key, owner ${key} not null)`,
	],
	'0010': (key) => [
		`create table sms_pieces (
			id ${key} primary key, owner ${key} not null, whole_key ${key} not null, place integer not null,
			received_at bigint not null, cost double precision, content text, stop_key ${key}
		)`,
		'create index sms_pieces_stop on sms_pieces (stop_key) where stop_key is not null',
		'create index sms_pieces_whole on sms_pieces (whole_key)',
		'create index sms_pieces_age on sms_pieces (received_at)',
		'create index sms_pieces_waiting on sms_pieces (owner) where content is not null',
	],
	'0011': (key) => [
		`create table sms_links (
			id ${key} primary key, owner ${key} not null, provider text not null, log_name text not null,
			encrypted_number text not null
		)`,
		'create index sms_links_owner on sms_links (owner)',
	],
	'0012': () => [
		'alter table sms_messages add column choices text',
		'alter table sms_messages add column answer text',
	],
	'0013': () => [
		...['person', 'owner', 'campaign', 'once', 'rerun', 'codes', 'failed', 'open'].map(
			(name) => `drop index sms_messages_${name}`,
		),
		'alter table sms_messages drop column rerun_key',
		`update sms_messages set
			once_key = substr(once_key, 1, 10),
			wording_key = substr(wording_key, 1, 10),
			first_wording_key = substr(first_wording_key, 1, 10),
			content = '[null,null,null,null,' || content || ']'`,
		`update sms_messages set detail = 'The request left, with no answer.'
			where detail like 'The request left, and no answer was recorded.%'`,
		`create index sms_messages_owner on sms_messages (${OWNER_END}, created_at)`,
		`create index sms_messages_campaign on sms_messages (${OWNER_END}, campaign, created_at)
			where campaign is not null`,
		'create index sms_messages_once on sms_messages (once_key) where once_key is not null',
		'create index sms_messages_person on sms_messages (person, due_at, wording_key)',
		// Of indexes that look equally good SQLite takes the newest, so these two follow that one.
		'create index sms_messages_unsent on sms_messages (person) where submitted = 0 and replaced = 0',
		`create index sms_messages_changed on sms_messages (person)
			where asked_at > due_at or first_wording_key is not null`,
		`create index sms_messages_codes on sms_messages (${OWNER_END}, created_at) where wording_key = 'code'`,
		`create index sms_messages_failed on sms_messages (${OWNER_END}, campaign, created_at)
			where state in ('not_sent', 'undelivered') and replaced = 0`,
		`create index sms_messages_open on sms_messages (${OWNER_END}, due_at) where state in ('pending', 'unknown')`,
		"create index sms_events_replies on sms_events (owner, received_at) where type = 'reply'",
		'alter table sms_runs add column node text',
		'alter table sms_owners add column segment_ceiling bigint',
	],
	'0014': () => [
		'alter table sms_runs add column guards text',
		'alter table sms_messages add column appointment_key text',
	],
};
