SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.announcements (
    auction integer NOT NULL,
    number integer NOT NULL,
    id text NOT NULL,
    text text NOT NULL,
    posted_at bigint NOT NULL
);
CREATE TABLE public.answers (
    key_hash bytea NOT NULL,
    fingerprint bytea NOT NULL,
    created boolean NOT NULL,
    document text NOT NULL,
    kept_at bigint NOT NULL,
    auction integer
);
CREATE TABLE public.applications (
    auction integer NOT NULL,
    number integer NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    email text,
    note text,
    token_hash bytea NOT NULL,
    applied_at bigint NOT NULL,
    status text NOT NULL,
    decided_at bigint,
    reason text,
    bidder bigint
);
CREATE TABLE public.attachment_chunks (
    auction integer NOT NULL,
    attachment text NOT NULL,
    place integer NOT NULL,
    data bytea NOT NULL
);
CREATE TABLE public.attachments (
    auction integer NOT NULL,
    number integer NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    size integer NOT NULL,
    sha256 text NOT NULL,
    added_at bigint NOT NULL,
    addendum boolean NOT NULL
);
CREATE TABLE public.auctioneer_tokens (
    token_hash bytea NOT NULL,
    auctioneer integer NOT NULL,
    member integer,
    expires_at bigint
);
CREATE TABLE public.auctioneers (
    number integer NOT NULL,
    name text NOT NULL
);
CREATE SEQUENCE public.auctioneers_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.auctioneers_number_seq OWNED BY public.auctioneers.number;
CREATE TABLE public.auctions (
    number integer NOT NULL,
    id text NOT NULL,
    auctioneer integer NOT NULL,
    title text NOT NULL,
    terms_size integer NOT NULL,
    state text NOT NULL,
    created_at bigint NOT NULL,
    closes_at bigint,
    bidders integer NOT NULL,
    token_replacements bigint NOT NULL,
    arrivals bigint NOT NULL,
    standing integer NOT NULL,
    last_placed_at bigint NOT NULL,
    staged_from bigint NOT NULL,
    staged_to bigint NOT NULL,
    attempts integer NOT NULL,
    retry_at bigint NOT NULL,
    stage text,
    percent integer,
    failure text,
    opens_at bigint,
    revision integer DEFAULT 0 NOT NULL,
    removed integer DEFAULT 0 NOT NULL,
    folded integer DEFAULT 0 NOT NULL,
    offers integer DEFAULT 0 NOT NULL,
    closing_since bigint,
    fallback boolean DEFAULT false NOT NULL,
    sealing boolean DEFAULT false NOT NULL,
    opened integer
);
CREATE SEQUENCE public.auctions_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.auctions_number_seq OWNED BY public.auctions.number;
CREATE TABLE public.bidder_names (
    auction integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    bidder bigint NOT NULL
);
CREATE TABLE public.bidders (
    number bigint NOT NULL,
    auction integer NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    token_hash bytea,
    token_serial bigint NOT NULL,
    swapped boolean NOT NULL,
    token_replacements bigint NOT NULL,
    email text,
    removal text,
    tags text
);
CREATE TABLE public.bids (
    number bigint NOT NULL,
    bidder bigint NOT NULL,
    token_serial bigint,
    id bytea,
    placed_at bigint NOT NULL,
    ask bytea,
    value bigint,
    salt bytea,
    receipt bytea,
    earlier integer
);
CREATE TABLE public.claims (
    scope integer NOT NULL,
    number integer NOT NULL,
    fence bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.device_codes (
    bidder bigint NOT NULL,
    auction integer NOT NULL,
    code_hash bytea NOT NULL,
    locked_token bytea NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.events (
    auction integer NOT NULL,
    number integer NOT NULL,
    type text NOT NULL,
    at bigint NOT NULL,
    first_bidder bigint,
    last_bidder bigint,
    details text NOT NULL,
    member integer
);
CREATE TABLE public.folded_names (
    auction integer NOT NULL,
    fold bigint NOT NULL,
    bidder bigint NOT NULL
);
CREATE TABLE public.import_progress (
    key_hash bytea NOT NULL,
    stage text NOT NULL,
    percent integer,
    at bigint NOT NULL
);
CREATE TABLE public.keeping_periods (
    auctioneer integer NOT NULL,
    days integer NOT NULL
);
CREATE TABLE public.keyholders (
    auction integer NOT NULL,
    key bytea NOT NULL,
    name text NOT NULL,
    email text
);
CREATE TABLE public.mail_messages (
    number bigint NOT NULL,
    auction integer NOT NULL,
    subject text NOT NULL,
    text text NOT NULL,
    path text,
    address text,
    name text
);
CREATE SEQUENCE public.mail_messages_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.mail_messages_number_seq OWNED BY public.mail_messages.number;
CREATE TABLE public.mailed_tokens (
    token_hash bytea NOT NULL,
    auction integer NOT NULL,
    bidder bigint NOT NULL,
    token_serial bigint NOT NULL
);
CREATE TABLE public.mailings (
    number bigint NOT NULL,
    auction integer NOT NULL,
    kind text NOT NULL,
    first_bidder bigint NOT NULL,
    last_bidder bigint,
    due_at bigint NOT NULL,
    message bigint DEFAULT '0'::bigint NOT NULL
);
CREATE SEQUENCE public.mailings_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.mailings_number_seq OWNED BY public.mailings.number;
CREATE TABLE public.mails (
    bidder bigint NOT NULL,
    kind text NOT NULL,
    auction integer NOT NULL,
    address text NOT NULL,
    token_serial bigint NOT NULL,
    created_at bigint NOT NULL,
    attempts integer NOT NULL,
    due_at bigint,
    sent_at bigint,
    failure text,
    message bigint NOT NULL,
    auctioneer integer NOT NULL,
    cause text,
    has_token boolean NOT NULL
);
CREATE TABLE public.members (
    number integer NOT NULL,
    id text NOT NULL,
    auctioneer integer NOT NULL,
    name text NOT NULL,
    role text NOT NULL,
    email text,
    founder boolean NOT NULL,
    created_at bigint NOT NULL,
    removed_at bigint
);
CREATE SEQUENCE public.members_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.members_number_seq OWNED BY public.members.number;
CREATE TABLE public.notice_hashes (
    auction integer NOT NULL,
    part integer NOT NULL,
    hashes bytea NOT NULL
);
CREATE TABLE public.opened_envelopes (
    number bigint NOT NULL,
    envelope bigint NOT NULL,
    void text
);
CREATE TABLE public.proofs (
    auction integer NOT NULL,
    asked_at bigint NOT NULL,
    attempts integer NOT NULL,
    leased_until bigint NOT NULL,
    upper_bound text,
    document text
);
CREATE TABLE public.questions (
    auction integer NOT NULL,
    number integer NOT NULL,
    id text NOT NULL,
    bidder bigint NOT NULL,
    asked text NOT NULL,
    asked_at bigint NOT NULL,
    reworded text,
    answer text,
    answered_at bigint,
    place integer
);
CREATE TABLE public.record_parts (
    auction integer NOT NULL,
    first_block integer NOT NULL,
    next_block integer,
    content bytea
);
CREATE TABLE public.released_keys (
    key bytea NOT NULL,
    released_in integer NOT NULL
);
CREATE TABLE public.releases (
    auction integer NOT NULL,
    keyholder integer NOT NULL,
    private_key bytea NOT NULL,
    signature bytea NOT NULL,
    terms_signature bytea,
    released_at bigint NOT NULL
);
CREATE TABLE public.removed_bids (
    auction integer NOT NULL,
    number bigint NOT NULL,
    receipt bytea NOT NULL,
    reason text NOT NULL
);
CREATE TABLE public.replaced_tokens (
    token_hash bytea NOT NULL,
    auction integer NOT NULL
);
CREATE TABLE public.results (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.saved_searches (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.scenarios (
    number bigint NOT NULL,
    auction integer NOT NULL,
    auctioneer integer NOT NULL,
    name text NOT NULL,
    changes text NOT NULL,
    asked_at bigint NOT NULL,
    attempts integer NOT NULL,
    leased_until bigint NOT NULL,
    outcome text
);
CREATE TABLE public.signing_keys (
    public_key bytea NOT NULL,
    private_key bytea,
    created_at bigint NOT NULL
);
CREATE TABLE public.terms (
    auction integer NOT NULL,
    document text NOT NULL,
    coordinates text
);
CREATE TABLE public.verdict_blocks (
    number bigint NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.webhook_deliveries (
    number bigint NOT NULL,
    id text NOT NULL,
    webhook text NOT NULL,
    auction integer,
    body text NOT NULL,
    created_at bigint NOT NULL,
    attempts integer NOT NULL,
    due_at bigint,
    delivered_at bigint,
    failure text,
    earlier_attempts integer DEFAULT 0 NOT NULL
);
CREATE SEQUENCE public.webhook_deliveries_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.webhook_deliveries_number_seq OWNED BY public.webhook_deliveries.number;
CREATE TABLE public.webhooks (
    id text NOT NULL,
    auctioneer integer NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    created_at bigint NOT NULL,
    enabled boolean NOT NULL,
    previous_secret text,
    previous_secret_until bigint,
    paused_until bigint DEFAULT '0'::bigint NOT NULL
);
ALTER TABLE ONLY public.auctioneers ALTER COLUMN number SET DEFAULT nextval('public.auctioneers_number_seq'::regclass);
ALTER TABLE ONLY public.auctions ALTER COLUMN number SET DEFAULT nextval('public.auctions_number_seq'::regclass);
ALTER TABLE ONLY public.mail_messages ALTER COLUMN number SET DEFAULT nextval('public.mail_messages_number_seq'::regclass);
ALTER TABLE ONLY public.mailings ALTER COLUMN number SET DEFAULT nextval('public.mailings_number_seq'::regclass);
ALTER TABLE ONLY public.members ALTER COLUMN number SET DEFAULT nextval('public.members_number_seq'::regclass);
ALTER TABLE ONLY public.webhook_deliveries ALTER COLUMN number SET DEFAULT nextval('public.webhook_deliveries_number_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0011');
INSERT INTO public.answers VALUES ('\x4e5959740590d29a305d5e3e30c174ae8c993666096ccabb3c77efc3a24ace03', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"row":68719476736}', 1798143475493975, 1);
INSERT INTO public.answers VALUES ('\xf82a87450db26b1185343d208aa6e54d28409c55b4c667e79ecb778746354265', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"row":137438953472}', 1798143476406981, 2);
INSERT INTO public.answers VALUES ('\x1d490f2dc23036fd7fc805619736b0f1176e74bbb5c55586722116242810859b', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"row":206158430208}', 1798143476910604, 3);
INSERT INTO public.answers VALUES ('\x2fcd846e16a206e5ba9ab64481976cc5058e2d135abe6856ce0be54ab772d998', '\x8c8d47f8db1098574b292332c4f59f746d1bc9c2c97e84a75df05bc4261e28d4', true, '{"row":343597383680}', 1798143495598783, 5);
INSERT INTO public.auctioneer_tokens VALUES ('\x4307a93233e148b511ea4afdd32ae6d173b551c8269bfc1554f93ccc87a9999d', 1, 1, NULL);
INSERT INTO public.auctioneer_tokens VALUES ('\xc7dbac51e7846f0b1881ed32553f2b661da44ebe141324f92284039f3eddbdfb', 3, 3, NULL);
INSERT INTO public.auctioneer_tokens VALUES ('\x39580047a90f9a616279a16b31ebf78b9bd86b9bdd2cc9da8e058eefec84297e', 4, 4, NULL);
INSERT INTO public.auctioneers VALUES (1, 'keeper');
INSERT INTO public.auctioneers VALUES (2, 'default');
INSERT INTO public.auctioneers VALUES (3, 'later');
INSERT INTO public.auctioneers VALUES (4, 'tenders');
INSERT INTO public.auctions VALUES (6, 'a59ae6dc2e16b650088621c4', 3, 'Test', 331, 'closed', 1798143496006324, NULL, 3, 0, 3, 3, 1798143496098659, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 0, 1798143496967448, false, false, NULL);
INSERT INTO public.auctions VALUES (1, '76c3707ef0fa75d635e1f538', 1, 'Test', 328, 'closed', 1798143473882582, NULL, 3, 1, 5, 2, 1798143476163787, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 2, 0, 1798143478151453, false, false, NULL);
INSERT INTO public.auctions VALUES (4, 'e7d027af1cabdf32c6d3db36', 1, 'Example', 526, 'closed', 1798143477665500, NULL, 4, 0, 4, 4, 1798143477837758, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 0, 1798143478881213, false, false, NULL);
INSERT INTO public.auctions VALUES (8, '691d08d7f8ae047db6cffded', 4, 'Road freight, next year', 510, 'closed', 1798143511457743, NULL, 4, 0, 4, 4, 1798143511604119, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 10, 1798143511815344, false, false, NULL);
INSERT INTO public.auctions VALUES (2, '168abc4e8de3fede1fa27cec', 1, 'Test', 328, 'open', 1798143474572059, NULL, 3, 1, 5, 2, 1798143476744213, 0, 0, 0, 0, NULL, NULL, NULL, NULL, 0, 0, 2, 0, NULL, false, false, NULL);
INSERT INTO public.auctions VALUES (11, '6869893fb4eb43dee7344204', 4, 'Licences', 288, 'closed', 1798143514635608, NULL, 5, 0, 5, 5, 1798143514758501, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 5, 1798143514914587, false, false, NULL);
INSERT INTO public.auctions VALUES (3, '06eb87137fa1e165226f470b', 1, 'Test', 328, 'cancelled', 1798143474939433, NULL, 3, 1, 5, 2, 1798143477297600, 0, 0, 0, 0, NULL, NULL, NULL, NULL, 0, 0, 2, 0, NULL, false, false, NULL);
INSERT INTO public.auctions VALUES (7, 'af013ed42a1afb0a353fd1e1', 3, 'Test', 358, 'draft', 1798143496212795, NULL, 1, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, 3818448000000000, 0, 0, 0, 0, NULL, false, false, NULL);
INSERT INTO public.auctions VALUES (9, '9240654e59f1adec08dca9e1', 4, 'Road freight, next year', 460, 'closed', 1798143513104065, NULL, 4, 0, 4, 4, 1798143513218842, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 10, 1798143513366161, false, false, NULL);
INSERT INTO public.auctions VALUES (5, '45e1dad4aef0cc47e6151d9b', 3, 'Test', 352, 'closed', 1798143495355730, NULL, 3, 0, 4, 2, 1798143495944097, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 1, 2, 3, 1798143496406706, false, false, NULL);
INSERT INTO public.auctions VALUES (10, 'a967564ca58222a4520d97ab', 4, 'Licences', 287, 'closed', 1798143513899166, NULL, 5, 0, 5, 5, 1798143513997273, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 5, 1798143514138732, false, false, NULL);
INSERT INTO public.auctions VALUES (12, 'f0594c991d3084e5da79a261', 4, 'Licences', 320, 'closed', 1798143515260916, NULL, 5, 0, 5, 5, 1798143515394521, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 5, 1798143515551874, false, false, NULL);
INSERT INTO public.bidder_names VALUES (1, 'x', 68719476736);
INSERT INTO public.bidder_names VALUES (1, 'y', 68719476737);
INSERT INTO public.bidder_names VALUES (2, 'x', 137438953472);
INSERT INTO public.bidder_names VALUES (2, 'y', 137438953473);
INSERT INTO public.bidder_names VALUES (3, 'x', 206158430208);
INSERT INTO public.bidder_names VALUES (3, 'y', 206158430209);
INSERT INTO public.bidder_names VALUES (1, 'i', 68719476738);
INSERT INTO public.bidder_names VALUES (2, 'i', 137438953474);
INSERT INTO public.bidder_names VALUES (3, 'i', 206158430210);
INSERT INTO public.bidder_names VALUES (4, 'w', 274877906947);
INSERT INTO public.bidder_names VALUES (4, 'x', 274877906944);
INSERT INTO public.bidder_names VALUES (4, 'y', 274877906945);
INSERT INTO public.bidder_names VALUES (4, 'z', 274877906946);
INSERT INTO public.bidder_names VALUES (5, 'x', 343597383680);
INSERT INTO public.bidder_names VALUES (5, 'i', 343597383682);
INSERT INTO public.bidder_names VALUES (6, 'a', 412316860416);
INSERT INTO public.bidder_names VALUES (6, 'b', 412316860417);
INSERT INTO public.bidder_names VALUES (6, 'c', 412316860418);
INSERT INTO public.bidder_names VALUES (7, 'x', 481036337152);
INSERT INTO public.bidder_names VALUES (8, 'Alder Haulage', 549755813888);
INSERT INTO public.bidder_names VALUES (8, 'Birch Transport', 549755813889);
INSERT INTO public.bidder_names VALUES (8, 'Cedar Cargo', 549755813890);
INSERT INTO public.bidder_names VALUES (8, 'Dogwood Lines', 549755813891);
INSERT INTO public.bidder_names VALUES (9, 'Alder Haulage', 618475290624);
INSERT INTO public.bidder_names VALUES (9, 'Birch Transport', 618475290625);
INSERT INTO public.bidder_names VALUES (9, 'Cedar Cargo', 618475290626);
INSERT INTO public.bidder_names VALUES (9, 'Dogwood Lines', 618475290627);
INSERT INTO public.bidder_names VALUES (10, 'b0', 687194767360);
INSERT INTO public.bidder_names VALUES (10, 'b1', 687194767361);
INSERT INTO public.bidder_names VALUES (10, 'b2', 687194767362);
INSERT INTO public.bidder_names VALUES (10, 'b3', 687194767363);
INSERT INTO public.bidder_names VALUES (10, 'b4', 687194767364);
INSERT INTO public.bidder_names VALUES (11, 'b0', 755914244096);
INSERT INTO public.bidder_names VALUES (11, 'b1', 755914244097);
INSERT INTO public.bidder_names VALUES (11, 'b2', 755914244098);
INSERT INTO public.bidder_names VALUES (11, 'b3', 755914244099);
INSERT INTO public.bidder_names VALUES (11, 'b4', 755914244100);
INSERT INTO public.bidder_names VALUES (12, 'b0', 824633720832);
INSERT INTO public.bidder_names VALUES (12, 'b1', 824633720833);
INSERT INTO public.bidder_names VALUES (12, 'b2', 824633720834);
INSERT INTO public.bidder_names VALUES (12, 'b3', 824633720835);
INSERT INTO public.bidder_names VALUES (12, 'b4', 824633720836);
INSERT INTO public.bidders VALUES (68719476736, 1, '000000fe1e41edf6319f2438', 'x', '\x3cb6e1b2d933746c7a5ea5bc793cefa1e9344669b57d40b6699ff09a57f84170', 1, true, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (68719476737, 1, '000001370c3e9110bc86ff45', 'y', '\x498e76d8dcc58681ea1b691848879b391386dd62596c727177a4def288ca7c62', 1, false, 1, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (68719476738, 1, '0000024f8fcfec7f4aca642a', 'i', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (137438953472, 2, '000000b106e6a56c210db60c', 'x', '\x7c3edc25b888fc5b04f0c22340d133c8578813c77b4863a53b1ceb8210f7f523', 1, true, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (137438953473, 2, '00000109a0c0b25bbb89a7b6', 'y', '\x6731f9e8fead60dd835aa522ed83be3658f87c7d28c944d03bb50a3b8349e2c9', 1, false, 1, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (137438953474, 2, '000002fd9db88f77027902d6', 'i', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (206158430208, 3, '000000637cbbddfb73c1675b', 'x', '\x04b6195be3c24ad888e8bdc4c58616bfd1134914db8ac57eeff83f978c2335f7', 1, true, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (206158430209, 3, '000001ad6f220784fe4af3e5', 'y', '\xbf7ae7b5fc58f92f6436ba270f9f9f2b2e9d4ad0ad056552256dd44d322e2fbe', 1, false, 1, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (206158430210, 3, '000002aadecc43a6814e3e46', 'i', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906944, 4, '00000061bd4c877ec01a4656', 'x', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906945, 4, '000001a45ae77893c0067e7c', 'y', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906946, 4, '000002cede3c4de63e256af0', 'z', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906947, 4, '000003d8f828f1433ecd931b', 'w', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (343597383680, 5, '000000414aaa8892c02b4458', 'x', '\x839a092cbdd2b88eb295f0dc623a35096d22611ac7e6e43650d8a0416432c390', 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (343597383681, 5, '00000138c236244c88b7e455', 'gone', '\x88af0f14cd0c8d5d09a1ab680d6c2419408780b63dde931654bcce007e95caee', 0, false, 0, NULL, 'Insolvent', NULL);
INSERT INTO public.bidders VALUES (343597383682, 5, '0000029dae7496583b9377a8', 'i', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (412316860416, 6, '0000003695add4085de8260b', 'a', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (412316860417, 6, '000001b5eb0248f0b34c9a76', 'b', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (412316860418, 6, '000002d1b1dd1e6e5ac5c911', 'c', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (481036337152, 7, '00000021ab3a7563ad29dea5', 'x', '\xdbd0555757fb039ef50a0f99bb349c219588d12f6330b9d88fcbbe701fcda934', 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (549755813888, 8, '0000008107ccef98725b4604', 'Alder Haulage', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (549755813889, 8, '00000106808a9c76ab404d63', 'Birch Transport', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (549755813890, 8, '0000024958d977b1eda2dfc9', 'Cedar Cargo', NULL, 0, false, 0, NULL, NULL, 'new');
INSERT INTO public.bidders VALUES (549755813891, 8, '000003a30660fc36d730d9e7', 'Dogwood Lines', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (618475290624, 9, '000000bc98780a2bb9bfb3e9', 'Alder Haulage', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (618475290625, 9, '0000018781b0c5596c31337c', 'Birch Transport', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (618475290626, 9, '000002c942b2f4939d007be1', 'Cedar Cargo', NULL, 0, false, 0, NULL, NULL, 'new');
INSERT INTO public.bidders VALUES (618475290627, 9, '000003cac703fd96b58d0a05', 'Dogwood Lines', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (687194767360, 10, '00000088bd512e69f210720e', 'b0', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (687194767361, 10, '000001e6c7474ec822ff7eb1', 'b1', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (687194767362, 10, '00000211e7d4f13df71ecf1d', 'b2', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (687194767363, 10, '000003de0bf948004e9801ca', 'b3', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (687194767364, 10, '000004181a451a62cef21b98', 'b4', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (755914244096, 11, '0000006f29d1b035860a17a2', 'b0', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (755914244097, 11, '000001a5d8e7b31f9fd40591', 'b1', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (755914244098, 11, '000002f37af88fbec2117596', 'b2', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (755914244099, 11, '00000351b8659b72ca796715', 'b3', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (755914244100, 11, '000004ed3b07c3ca0785e2be', 'b4', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (824633720832, 12, '000000bdfb40f5dfbcdb3d8a', 'b0', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (824633720833, 12, '000001c5d8a99c47340579d2', 'b1', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (824633720834, 12, '00000297dabd608a3a4914e7', 'b2', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (824633720835, 12, '000003c90566d04045f7704e', 'b3', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bidders VALUES (824633720836, 12, '000004a1fecf7200aedbdf85', 'b4', NULL, 0, false, 0, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (68719476736, 68719476736, 1, '\x72b0863a3db1cf23698dcc5c', 1798143475493975, '\x0000000001000000', 500, '\x04324c1a044eece798e3d6c849d79a68', '\x23ab94bf9edc3d7dfd87f1e0b1c92ef181d524329be7c8a6ec76c5fd7944bf06', 0);
INSERT INTO public.bids VALUES (68719476737, 68719476736, 1, '\x6ea093d8773400f1fc9cdf4c', 1798143475558918, '\x00000000010000000200000002000000', 700, '\x9c1a887ffc3eb9a94f0ec391fbf26e88', '\x50cb4f5a0eb5be60c985880dd79a80288b150e7521d5f5e8f67059c8ed1395fa', 1);
INSERT INTO public.bids VALUES (68719476738, 68719476737, 0, '\xa7eaae16cefc4609047891e9', 1798143475604476, '\x0000000001000000', 600, '\x03fd6dca38d84aacf9de9b27fc8d35d2', '\x13d8ce3d0cc5fcc084d5703b638031bac4dc52cddc599b2d90530ac4b8e0a89b', 0);
INSERT INTO public.bids VALUES (68719476739, 68719476737, 0, NULL, 1798143475788201, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (68719476740, 68719476738, NULL, '\x7fefb889dffbaa483399146c', 1798143476163787, '\x0000000001000000', 200, '\xec2c865621ad590d39ef2f5fd583616b', '\x2589f3c441e0367296666ef62089b4e142624882af767c415b9833828060ef65', NULL);
INSERT INTO public.bids VALUES (137438953472, 137438953472, 1, '\x2c8cba8d75bbbe9e0e695873', 1798143476406981, '\x0000000001000000', 500, '\x084d3f352836dc001f582bb681ad8bda', '\xadad5ba804ee9227c688cad4f6a05d5992424134deb2e6fbf16cce78caa3e884', 0);
INSERT INTO public.bids VALUES (137438953473, 137438953472, 1, '\x6202516302efb70d330f40cc', 1798143476435200, '\x00000000010000000200000002000000', 700, '\xb21d99890ce5f87d75bdd285cef4aa3e', '\xc2447d19663890d1db71602dbc02e1a7f3baa2fac049f83379ce223a67953179', 1);
INSERT INTO public.bids VALUES (137438953474, 137438953473, 0, '\x189432a79076f630a2eaa807', 1798143476462918, '\x0000000001000000', 600, '\x607364b8ba71b056b15176fc1a855938', '\x163de37552a6e8e5a957190533eeed47243839791aed668b286e25b17dd184f0', 0);
INSERT INTO public.bids VALUES (137438953475, 137438953473, 0, NULL, 1798143476512385, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (137438953476, 137438953474, NULL, '\xb6cd2dbf13c75a938665a196', 1798143476744213, '\x0000000001000000', 200, '\xec0b7be645ea70eb11cdcbf31a70f240', '\x8aadd37898026fb4118201a6da3056f6b1d2ffdcaf447e920bab195ab7d2e2d7', NULL);
INSERT INTO public.bids VALUES (206158430208, 206158430208, 1, '\x39a865440d42cc7098f7dd12', 1798143476910604, '\x0000000001000000', 500, '\x7aaf0d23cf2d4e7e688b470c5951dc4b', '\xc58b0aa41550e81e17c72a149a5f9b14e53f4d1f0de71978721a1294a32a369f', 0);
INSERT INTO public.bids VALUES (206158430209, 206158430208, 1, '\x15deb27f4c937c91d343cdfb', 1798143476935035, '\x00000000010000000200000002000000', 700, '\xf371dbf258490eddd755a809bbf74ca6', '\xe49eb7f2b7832ddb7a6d1ab9a11829e1091b809c5abdb41dc2de54df8185cc26', 1);
INSERT INTO public.bids VALUES (206158430210, 206158430209, 0, '\x6c821e2ce3bd64eca7e7aea4', 1798143476978779, '\x0000000001000000', 600, '\x7603667c0f78f3feb74ac8d619e07c41', '\xf3ecc7840ace371baccd1898dfc58a9d2bbc5e559aa6a0dc17883d813b076db1', 0);
INSERT INTO public.bids VALUES (206158430211, 206158430209, 0, NULL, 1798143477034288, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (206158430212, 206158430210, NULL, '\xdea5f4e61d20561a65aef55f', 1798143477297600, '\x0000000001000000', 200, '\x9201928b7ac959b4cc4b03a572524e54', '\xdadba1397085bfbca87d78ad8ce21605397b653a0fa96f936bdfb8e77814f776', NULL);
INSERT INTO public.bids VALUES (274877906944, 274877906944, NULL, '\xba57cdb7a9739137f027efbd', 1798143477837758, '\x000000000100000003000000', 4000, '\xa9dd28214b423860d5874132630136cd', '\x97c1b67335f598e93600c58f4dee704ed2b0e0c6b2921e3b2c94985e17504c17', NULL);
INSERT INTO public.bids VALUES (274877906945, 274877906945, NULL, '\xa4b518aff713051d92347e14', 1798143477837758, '\x000000000100000002000000', 3000, '\x771298d0acc9d94e1023d55d2ff4f94b', '\x50740ac6a192979c6a84d09d5087d4f2a2abda1b363b8b0dee2c1d660ebf36e5', NULL);
INSERT INTO public.bids VALUES (274877906946, 274877906946, NULL, '\xf66178415943f001df6fa7ee', 1798143477837758, '\x020000000300000003000000', 1800, '\xaa123675935bead0937454b2e78ab8e3', '\xebb218feae1de03ddd2310991e35be650679e885cf77d10998783546480b0453', NULL);
INSERT INTO public.bids VALUES (274877906947, 274877906947, NULL, '\xd157c9df50fbbd219906b62b', 1798143477837758, '\x000000000200000001000000', 500, '\x216c342499eb8d60ab0ec927a2e49598', '\xff1052d17326476257046e29c835ecd552e71243dc587f85c872a59cc9300105', NULL);
INSERT INTO public.bids VALUES (343597383680, 343597383680, 0, '\x16514114bb513066a3e829d1', 1798143495598783, '\xfeffffff581b00000000000006000000080000006569746865720000000001000000701700000000000006000000080000006569746865720100000001000000', 13000, '\xce13c5459e0b510b518d2380aa32f477', '\x6ebbbf7a16e4e6fa9fe788827b76ca55d4daece17aa8be0554140c9c7a36c7d3', 0);
INSERT INTO public.bids VALUES (343597383681, 343597383681, 0, '\xadd03ea4cb83322b91522b97', 1798143495647381, '\x0000000001000000', 500, '\xfd9421d659a935077fa386220cc5538a', '\x892871080a28aa949591dd70dabe567f1ca3a5a91afa4d57bed46876349be21b', 0);
INSERT INTO public.bids VALUES (343597383682, 343597383681, 0, NULL, 1798143495707557, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (343597383683, 343597383682, NULL, '\xfad9bb0a723399f286062b0c', 1798143495944097, '\x0100000001000000', 8000, '\x66f1ffce31f17b50b98ff57d4e2d7597', '\x552ef9a94e27f4f87ba1bc50bd673be077ca163441710ee5f428e8d08822cd56', NULL);
INSERT INTO public.bids VALUES (412316860416, 412316860416, NULL, '\x229e53135db599df9dcfa477', 1798143496098659, '\x00000000010000000100000001000000', 500, '\xfb5af897efb4bd5dc660e1d2ffd51f3b', '\xfa1a4312a755a3e78c611b5f07f2b33a955722a6cba7adac95b776011193223d', NULL);
INSERT INTO public.bids VALUES (412316860417, 412316860417, NULL, '\x5cf91323edc385b73c8a2a2b', 1798143496098659, '\x0000000001000000', 300, '\xd292b8d7024486551d836de6304cf814', '\x4fc10f66be48699969512d3de85b80cfa7d856c85afd5399487752d6a2f986d2', NULL);
INSERT INTO public.bids VALUES (412316860418, 412316860418, NULL, '\x6115bf032e23cce2bf0df0a5', 1798143496098659, '\x0100000001000000', 300, '\x8e63f0887721cceccedc8e2cab4912d4', '\x0edd6275e4915450af296d62d2ec8b27c93dbc0fc866c367997380162e3b8d5e', NULL);
INSERT INTO public.bids VALUES (549755813888, 549755813888, NULL, '\xe8e27f01f17da4a115ece458', 1798143511604119, '\xfeffffff683602000000000000000000080000000000000001000000a0f70300000000000000000010000000000000000100000001000000010000007b22766f6c756d6573223a5b5b302c3132302c6e756c6c5d2c5b312c38302c33305d5d7d', 405000, '\x1a861e672ac29db1a57e01e9185127e0', '\xce7b91442d5d05105bc45afea49e12af4f303afe76280f69ed3a48952edc42ee', NULL);
INSERT INTO public.bids VALUES (549755813889, 549755813889, NULL, '\x6c4a5be94651b7f07c080120', 1798143511604119, '\xfdfffffff04902000000000000000000080000000000000001000000580f0200000000000000000008000000010000000100000038c1010000000000000000000800000002000000010000007b22766f6c756d6573223a5b5b302c3130302c6e756c6c5d2c5b312c38302c6e756c6c5d2c5b322c3130302c6e756c6c5d5d2c22646973636f756e7473223a5b5b38302c2234222c6e756c6c5d5d7d', 400000, '\x9a3d4214387262f0ca5ff2af3d9562bd', '\xe9838ee338090cb9274e4ebe2443a26b357bc62b2d6c4a08ff60642b5eaf8c90', NULL);
INSERT INTO public.bids VALUES (549755813890, 549755813890, NULL, '\x5c04154ac3faba7a14a78af5', 1798143511604119, '\xfeffffffc05102000000000000000000080000000000000001000000a086010000000000000000000800000002000000010000007b22766f6c756d6573223a5b5b302c36302c6e756c6c5d2c5b312c3130302c6e756c6c5d5d2c226c696d697473223a5b5b36302c6e756c6c5d5d2c2274616773223a5b226e6577225d7d', 252000, '\x554906e990e7a04a31fea81b6cbf179d', '\x881366b4a0c7c2c589b6fbe884e81d46ff825bdf2ec29348a6815b6ba65e0dcd', NULL);
INSERT INTO public.bids VALUES (549755813891, 549755813891, NULL, '\x38a25eaf5a72e247a3becd17', 1798143511604119, '\xfdffffff00710200000000000000000008000000000000000100000048e801000000000000000000080000000100000001000000c0d4010000000000000000000800000002000000010000007b22766f6c756d6573223a5b5b302c3132302c6e756c6c5d2c5b312c38302c6e756c6c5d2c5b322c3130302c6e756c6c5d5d7d', 405000, '\x24aca979d1d1ab3cd3d5b9468064dc25', '\xfb9db0fe4c20456de7224967da0fdf54909f35f00a0981fe44ca6751abf90f37', NULL);
INSERT INTO public.bids VALUES (618475290624, 618475290624, NULL, '\x31023d18a70ddc8af6a6d1e5', 1798143513218842, '\xfeffffff683602000000000000000000080000000000000001000000a0f70300000000000000000010000000000000000100000001000000010000007b22766f6c756d6573223a5b5b302c3132302c6e756c6c5d2c5b312c38302c33305d5d7d', 405000, '\x5c0dfe50c5e24ae925fd35873f621c34', '\x93ddf7dab2657b996fc83f7a72f55d1b70067bcb1534cd3f7adf4a1d8bab640f', NULL);
INSERT INTO public.bids VALUES (618475290625, 618475290625, NULL, '\x56550176b5351df96573ea8f', 1798143513218842, '\xfdfffffff04902000000000000000000080000000000000001000000580f0200000000000000000008000000010000000100000038c1010000000000000000000800000002000000010000007b22766f6c756d6573223a5b5b302c3130302c6e756c6c5d2c5b312c38302c6e756c6c5d2c5b322c3130302c6e756c6c5d5d2c22646973636f756e7473223a5b5b38302c2234222c6e756c6c5d5d7d', 400000, '\x256c23ec227044877032422e69e15621', '\xdc0c2290f9737093f66482676a3a84817080477f4d0eb6761b2dc459bbf4c983', NULL);
INSERT INTO public.bids VALUES (618475290626, 618475290626, NULL, '\x38a2f948ae00d348b3f38100', 1798143513218842, '\xfeffffffc05102000000000000000000080000000000000001000000a086010000000000000000000800000002000000010000007b22766f6c756d6573223a5b5b302c36302c6e756c6c5d2c5b312c3130302c6e756c6c5d5d2c226c696d697473223a5b5b36302c6e756c6c5d5d2c2274616773223a5b226e6577225d7d', 252000, '\xed2f34afa3680f1937363f48f72a4c1c', '\xc897aeb2806b3f3d4393601a2671e00167e3ee9712767461181926028ed67f7b', NULL);
INSERT INTO public.bids VALUES (618475290627, 618475290627, NULL, '\x48bd228c853216e1ce3acf61', 1798143513218842, '\xfdffffff00710200000000000000000008000000000000000100000048e801000000000000000000080000000100000001000000c0d4010000000000000000000800000002000000010000007b22766f6c756d6573223a5b5b302c3132302c6e756c6c5d2c5b312c38302c6e756c6c5d2c5b322c3130302c6e756c6c5d5d7d', 405000, '\xbf36135feabb2bce781ae7ef151e6f65', '\x5c14d32ff52019d3a3dc383af2b22f77cf53a4786442a85240297f93651d2a57', NULL);
INSERT INTO public.bids VALUES (687194767360, 687194767360, NULL, '\x92d3f457c1a67b58a86fddc7', 1798143513997273, '\x0000000001000000', 2800, '\xa413c92699a32608d5fdb66ea4783625', '\x45a38d6e3045fabf2dc9891a8751a1b51fe3e473797d80ccf6b8d01f3cae5eed', NULL);
INSERT INTO public.bids VALUES (687194767361, 687194767361, NULL, '\x84c062304d7171927c125156', 1798143513997273, '\x0100000001000000', 2000, '\xde5120081ae0beebc5533c8f2f581c1e', '\x66805719b96f7df7a82110dc4e4eb046dd678c61e83e05bb5980a0ae23474956', NULL);
INSERT INTO public.bids VALUES (687194767362, 687194767362, NULL, '\x5af2ca4b18e27160adad6e10', 1798143513997273, '\x00000000010000000100000001000000', 3200, '\xb3ce4eced0e9197af6906bdeb5189055', '\x307c1023f9b6f27613be4053a8e9f64e8dd7bdc0c40dfe139bbea7ae678deffc', NULL);
INSERT INTO public.bids VALUES (687194767363, 687194767363, NULL, '\x72d8678e1744accc56373fb6', 1798143513997273, '\x0000000001000000', 1400, '\x2b0d484c9ab12a939cf91be3f6cffe64', '\x01bf77caa419da8afdee9013cf727ba9e99f0f73c35ab410eba3baf2dccbafee', NULL);
INSERT INTO public.bids VALUES (687194767364, 687194767364, NULL, '\x29f9c069c7136207ddb337b5', 1798143513997273, '\x0100000001000000', 1200, '\xe2d1bdaeefe6c577485343e04469c28f', '\x78c1f27266232693c1856194989838b50df16501378600b01bc0a36428109a79', NULL);
INSERT INTO public.bids VALUES (755914244096, 755914244096, NULL, '\xe9fe1e3d6bbd5cc0595430ed', 1798143514758501, '\x0000000001000000', 2800, '\x28abbce5772d499e89ce4ab4f54224a6', '\x5649744c4fd8010c72923b7075544a54f6b74898c513c58cdb3f6bfad2372fcb', NULL);
INSERT INTO public.bids VALUES (755914244097, 755914244097, NULL, '\x60163993d90cd5c4429cc4d6', 1798143514758501, '\x0100000001000000', 2000, '\x04654f46d9bd1d7b9a328feaed21a498', '\x1fc1fed0057a22ed16a7c8e57617e7121a5eaecec2deccb50c6c9a116c761d08', NULL);
INSERT INTO public.bids VALUES (755914244098, 755914244098, NULL, '\x82ea46254f7807a279ff94a5', 1798143514758501, '\x00000000010000000100000001000000', 3200, '\x1e32da047fd27edb0c10589c8638af6a', '\xc3f73337acd1e9b08787803b2fba72e41e051a776cfc45ee857ffdee280f89ee', NULL);
INSERT INTO public.bids VALUES (755914244099, 755914244099, NULL, '\x42babcadcddc61df2d18f339', 1798143514758501, '\x0000000001000000', 1400, '\x6579afb0ae528cfe3c7aac8d3619b576', '\xa49ca7ea44bbdc597f1b578d342195986720e0b6ccb7aaa0e3012ece31438c59', NULL);
INSERT INTO public.bids VALUES (755914244100, 755914244100, NULL, '\xe0c67b05b02b8a31502ab721', 1798143514758501, '\x0100000001000000', 1200, '\x6b81d05d585bd86c5996adc9c160837d', '\x305e91d18d8497e097391105234be64ea5b0f347610d7da15b2acfae622580e8', NULL);
INSERT INTO public.bids VALUES (824633720832, 824633720832, NULL, '\x4a14a58da757e7fdf830cec0', 1798143515394521, '\x0000000001000000', 2800, '\xe3708109ed9b0bf8ef103b6009304ea3', '\xc812afa6d217cf2abff5124651d0246f916beabaea31963a6bdce032c0cbca26', NULL);
INSERT INTO public.bids VALUES (824633720833, 824633720833, NULL, '\x61d42cbae9d5935efe6986e9', 1798143515394521, '\x0100000001000000', 2000, '\xb62fc08891c80938302bf8f70c60940d', '\x26d0c2bbfc257c935388741155171dbd976c92bf812f1e8c938a4a7ffabd54c2', NULL);
INSERT INTO public.bids VALUES (824633720834, 824633720834, NULL, '\x425a048ea6d696d64c31f064', 1798143515394521, '\x00000000010000000100000001000000', 3200, '\x44b385f40e4ad3677634b00cb61fdd6a', '\x8644e81862c27eaf6e0b24a53454a102863506e295383bf07ae0d9d27017ca3d', NULL);
INSERT INTO public.bids VALUES (824633720835, 824633720835, NULL, '\xdad6854d0e800445205347c1', 1798143515394521, '\x0000000001000000', 1400, '\x0dedb773968c2f8915ceca95f564e974', '\x03db319e32df51f5af990b9e586f017b09ed768df3e5960cd71ea8e006772156', NULL);
INSERT INTO public.bids VALUES (824633720836, 824633720836, NULL, '\x3b1bc15ea72342aaeda126dd', 1798143515394521, '\x0100000001000000', 1200, '\xb7c97fab6bcabc183f77b188526c320c', '\xd49927313b3efe8ac95c4c98a841815ef200ea84261bc0be2aab3c7ea9a22cfd', NULL);
INSERT INTO public.claims VALUES (4, 1, 7020884296882715376, 1798143506026348);
INSERT INTO public.claims VALUES (4, 2, 5043163155951748474, 1798143506672089);
INSERT INTO public.claims VALUES (4, 3, 8415249597676954342, 1798143507177415);
INSERT INTO public.claims VALUES (4, 4, 3768630596685009797, 1798143507701748);
INSERT INTO public.claims VALUES (5, 1, 7106687815184701650, 1798143508242960);
INSERT INTO public.claims VALUES (5, 4, 449507253549328807, 1798143508958134);
INSERT INTO public.claims VALUES (4, 5, 7344249562171034683, 1798143525886712);
INSERT INTO public.claims VALUES (4, 6, 525183709801739653, 1798143526063793);
INSERT INTO public.claims VALUES (4, 7, 8056077123930553288, 1798143526291594);
INSERT INTO public.claims VALUES (5, 5, 2199382050180125245, 1798143526442201);
INSERT INTO public.claims VALUES (5, 6, 1811364728874800489, 1798143527022864);
INSERT INTO public.claims VALUES (4, 8, 4496326694665429098, 1798143541506952);
INSERT INTO public.claims VALUES (5, 8, 126058231408721727, 1798143541882008);
INSERT INTO public.claims VALUES (4, 9, 9103837041061635380, 1798143543143360);
INSERT INTO public.claims VALUES (5, 9, 4485487398981776493, 1798143543443687);
INSERT INTO public.claims VALUES (4, 10, 3336252932569431825, 1798143543929257);
INSERT INTO public.claims VALUES (5, 10, 414363342400609986, 1798143544210332);
INSERT INTO public.claims VALUES (4, 11, 66657065317287298, 1798143544670454);
INSERT INTO public.claims VALUES (5, 11, 2058997536711535220, 1798143544960376);
INSERT INTO public.claims VALUES (4, 12, 8622146479518677396, 1798143545302036);
INSERT INTO public.claims VALUES (5, 12, 8257499850950858017, 1798143545607009);
INSERT INTO public.events VALUES (1, 1, 'auction.opened', 1798143473899134, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (1, 2, 'bidder.added', 1798143474495213, 68719476736, 68719476737, '{}', 1);
INSERT INTO public.events VALUES (2, 1, 'auction.opened', 1798143474588306, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (2, 2, 'bidder.added', 1798143474842526, 137438953472, 137438953473, '{}', 1);
INSERT INTO public.events VALUES (3, 1, 'auction.opened', 1798143474952891, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (3, 2, 'bidder.added', 1798143475248052, 206158430208, 206158430209, '{}', 1);
INSERT INTO public.events VALUES (1, 3, 'bidder.token_swapped', 1798143475340675, 68719476736, 68719476736, '{}', NULL);
INSERT INTO public.events VALUES (1, 4, 'bidder.token_replaced', 1798143475834741, 68719476737, 68719476737, '{}', 1);
INSERT INTO public.events VALUES (1, 5, 'bids.imported', 1798143476182967, NULL, NULL, '{"bids":1}', 1);
INSERT INTO public.events VALUES (1, 6, 'bidder.added', 1798143476201011, 68719476738, 68719476738, '{}', 1);
INSERT INTO public.events VALUES (2, 3, 'bidder.token_swapped', 1798143476302259, 137438953472, 137438953472, '{}', NULL);
INSERT INTO public.events VALUES (2, 4, 'bidder.token_replaced', 1798143476593413, 137438953473, 137438953473, '{}', 1);
INSERT INTO public.events VALUES (2, 5, 'bids.imported', 1798143476766510, NULL, NULL, '{"bids":1}', 1);
INSERT INTO public.events VALUES (2, 6, 'bidder.added', 1798143476783458, 137438953474, 137438953474, '{}', 1);
INSERT INTO public.events VALUES (3, 3, 'bidder.token_swapped', 1798143476826323, 206158430208, 206158430208, '{}', NULL);
INSERT INTO public.events VALUES (3, 4, 'bidder.token_replaced', 1798143477076356, 206158430209, 206158430209, '{}', 1);
INSERT INTO public.events VALUES (3, 5, 'bids.imported', 1798143477338635, NULL, NULL, '{"bids":1}', 1);
INSERT INTO public.events VALUES (3, 6, 'bidder.added', 1798143477379321, 206158430210, 206158430210, '{}', 1);
INSERT INTO public.events VALUES (3, 7, 'auction.cancelled', 1798143477483216, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (4, 1, 'auction.opened', 1798143477894051, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (4, 2, 'bids.imported', 1798143477894051, NULL, NULL, '{"bids":4}', 1);
INSERT INTO public.events VALUES (4, 3, 'bidder.added', 1798143477950269, 274877906944, 274877906947, '{}', 1);
INSERT INTO public.events VALUES (1, 7, 'auction.closing', 1798143478151453, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (1, 8, 'auction.closed', 1798143478534367, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (4, 4, 'auction.closing', 1798143478881213, NULL, NULL, '{}', 1);
INSERT INTO public.events VALUES (4, 5, 'auction.closed', 1798143479014115, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (5, 1, 'auction.opened', 1798143495359909, NULL, NULL, '{}', 3);
INSERT INTO public.events VALUES (5, 2, 'bidder.added', 1798143495549646, 343597383680, 343597383681, '{}', 3);
INSERT INTO public.events VALUES (5, 3, 'bidder.removed', 1798143495707557, 343597383681, 343597383681, '{"reason":"Insolvent"}', 3);
INSERT INTO public.events VALUES (5, 4, 'bids.imported', 1798143495955216, NULL, NULL, '{"bids":1}', 3);
INSERT INTO public.events VALUES (5, 5, 'bidder.added', 1798143495964435, 343597383682, 343597383682, '{}', 3);
INSERT INTO public.events VALUES (6, 1, 'auction.opened', 1798143496010292, NULL, NULL, '{}', 3);
INSERT INTO public.events VALUES (6, 2, 'bids.imported', 1798143496131279, NULL, NULL, '{"bids":3}', 3);
INSERT INTO public.events VALUES (6, 3, 'bidder.added', 1798143496142059, 412316860416, 412316860418, '{}', 3);
INSERT INTO public.events VALUES (7, 1, 'bidder.added', 1798143496341449, 481036337152, 481036337152, '{}', 3);
INSERT INTO public.events VALUES (5, 6, 'auction.closing', 1798143496406706, NULL, NULL, '{}', 3);
INSERT INTO public.events VALUES (5, 7, 'auction.closed', 1798143496678153, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (6, 4, 'auction.closing', 1798143496967448, NULL, NULL, '{}', 3);
INSERT INTO public.events VALUES (6, 5, 'auction.closed', 1798143497234963, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (8, 1, 'auction.opened', 1798143511637856, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (8, 2, 'bids.imported', 1798143511637856, NULL, NULL, '{"bids":4}', 4);
INSERT INTO public.events VALUES (8, 3, 'bidder.added', 1798143511698667, 549755813888, 549755813891, '{}', 4);
INSERT INTO public.events VALUES (8, 4, 'auction.closing', 1798143511815344, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (8, 5, 'auction.closed', 1798143512344993, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (9, 1, 'auction.opened', 1798143513232381, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (9, 2, 'bids.imported', 1798143513232381, NULL, NULL, '{"bids":4}', 4);
INSERT INTO public.events VALUES (9, 3, 'bidder.added', 1798143513286715, 618475290624, 618475290627, '{}', 4);
INSERT INTO public.events VALUES (9, 4, 'auction.closing', 1798143513366161, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (9, 5, 'auction.closed', 1798143513668503, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (10, 1, 'auction.opened', 1798143514032245, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (10, 2, 'bids.imported', 1798143514032245, NULL, NULL, '{"bids":5}', 4);
INSERT INTO public.events VALUES (10, 3, 'bidder.added', 1798143514071967, 687194767360, 687194767364, '{}', 4);
INSERT INTO public.events VALUES (10, 4, 'auction.closing', 1798143514138732, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (10, 5, 'auction.closed', 1798143514427008, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (11, 1, 'auction.opened', 1798143514795790, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (11, 2, 'bids.imported', 1798143514795790, NULL, NULL, '{"bids":5}', 4);
INSERT INTO public.events VALUES (11, 3, 'bidder.added', 1798143514839871, 755914244096, 755914244100, '{}', 4);
INSERT INTO public.events VALUES (11, 4, 'auction.closing', 1798143514914587, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (11, 5, 'auction.closed', 1798143515096248, NULL, NULL, '{}', NULL);
INSERT INTO public.events VALUES (12, 1, 'auction.opened', 1798143515445801, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (12, 2, 'bids.imported', 1798143515445801, NULL, NULL, '{"bids":5}', 4);
INSERT INTO public.events VALUES (12, 3, 'bidder.added', 1798143515482951, 824633720832, 824633720836, '{}', 4);
INSERT INTO public.events VALUES (12, 4, 'auction.closing', 1798143515551874, NULL, NULL, '{}', 4);
INSERT INTO public.events VALUES (12, 5, 'auction.closed', 1798143515900329, NULL, NULL, '{}', NULL);
INSERT INTO public.folded_names VALUES (1, 4458209616500586, 68719476737);
INSERT INTO public.folded_names VALUES (1, 24888770824021634, 68719476736);
INSERT INTO public.folded_names VALUES (2, 4458209616500586, 137438953473);
INSERT INTO public.folded_names VALUES (2, 24888770824021634, 137438953472);
INSERT INTO public.folded_names VALUES (3, 4458209616500586, 206158430209);
INSERT INTO public.folded_names VALUES (3, 24888770824021634, 206158430208);
INSERT INTO public.folded_names VALUES (5, 24888770824021634, 343597383680);
INSERT INTO public.mailings VALUES (1, 1, 'invitation', 68719476736, NULL, 1798143473899134, 0);
INSERT INTO public.mailings VALUES (2, 1, 'invitation', 68719476736, 68719476737, 1798143474495213, 0);
INSERT INTO public.mailings VALUES (3, 2, 'invitation', 137438953472, NULL, 1798143474588306, 0);
INSERT INTO public.mailings VALUES (4, 2, 'invitation', 137438953472, 137438953473, 1798143474842526, 0);
INSERT INTO public.mailings VALUES (5, 3, 'invitation', 206158430208, NULL, 1798143474952891, 0);
INSERT INTO public.mailings VALUES (6, 3, 'invitation', 206158430208, 206158430209, 1798143475248052, 0);
INSERT INTO public.mailings VALUES (7, 1, 'invitation', 68719476738, 68719476738, 1798143476201011, 0);
INSERT INTO public.mailings VALUES (8, 2, 'invitation', 137438953474, 137438953474, 1798143476783458, 0);
INSERT INTO public.mailings VALUES (9, 3, 'invitation', 206158430210, 206158430210, 1798143477379321, 0);
INSERT INTO public.mailings VALUES (10, 3, 'cancellation', 206158430208, NULL, 1798143477483216, 0);
INSERT INTO public.mailings VALUES (11, 4, 'invitation', 274877906944, NULL, 1798143477894051, 0);
INSERT INTO public.mailings VALUES (12, 4, 'invitation', 274877906944, 274877906947, 1798143477950269, 0);
INSERT INTO public.mailings VALUES (13, 1, 'close', 68719476736, NULL, 1798143478534367, 0);
INSERT INTO public.mailings VALUES (14, 4, 'close', 274877906944, NULL, 1798143479014115, 0);
INSERT INTO public.mailings VALUES (15, 5, 'invitation', 343597383680, NULL, 1798143495359909, 0);
INSERT INTO public.mailings VALUES (16, 5, 'invitation', 343597383680, 343597383681, 1798143495549646, 0);
INSERT INTO public.mailings VALUES (17, 5, 'removal', 343597383681, 343597383681, 1798143495707557, 0);
INSERT INTO public.mailings VALUES (18, 5, 'invitation', 343597383682, 343597383682, 1798143495964435, 0);
INSERT INTO public.mailings VALUES (19, 6, 'invitation', 412316860416, NULL, 1798143496010292, 0);
INSERT INTO public.mailings VALUES (20, 6, 'invitation', 412316860416, 412316860418, 1798143496142059, 0);
INSERT INTO public.mailings VALUES (21, 5, 'close', 343597383680, NULL, 1798143496678153, 0);
INSERT INTO public.mailings VALUES (22, 6, 'close', 412316860416, NULL, 1798143497234963, 0);
INSERT INTO public.mailings VALUES (23, 8, 'invitation', 549755813888, NULL, 1798143511637856, 0);
INSERT INTO public.mailings VALUES (24, 8, 'invitation', 549755813888, 549755813891, 1798143511698667, 0);
INSERT INTO public.mailings VALUES (25, 8, 'close', 549755813888, NULL, 1798143512344993, 0);
INSERT INTO public.mailings VALUES (26, 9, 'invitation', 618475290624, NULL, 1798143513232381, 0);
INSERT INTO public.mailings VALUES (27, 9, 'invitation', 618475290624, 618475290627, 1798143513286715, 0);
INSERT INTO public.mailings VALUES (28, 9, 'close', 618475290624, NULL, 1798143513668503, 0);
INSERT INTO public.mailings VALUES (29, 10, 'invitation', 687194767360, NULL, 1798143514032245, 0);
INSERT INTO public.mailings VALUES (30, 10, 'invitation', 687194767360, 687194767364, 1798143514071967, 0);
INSERT INTO public.mailings VALUES (31, 10, 'close', 687194767360, NULL, 1798143514427008, 0);
INSERT INTO public.mailings VALUES (32, 11, 'invitation', 755914244096, NULL, 1798143514795790, 0);
INSERT INTO public.mailings VALUES (33, 11, 'invitation', 755914244096, 755914244100, 1798143514839871, 0);
INSERT INTO public.mailings VALUES (34, 11, 'close', 755914244096, NULL, 1798143515096248, 0);
INSERT INTO public.mailings VALUES (35, 12, 'invitation', 824633720832, NULL, 1798143515445801, 0);
INSERT INTO public.mailings VALUES (36, 12, 'invitation', 824633720832, 824633720836, 1798143515482951, 0);
INSERT INTO public.mailings VALUES (37, 12, 'close', 824633720832, NULL, 1798143515900329, 0);
INSERT INTO public.members VALUES (1, '5db8d56caf5296688043b780', 1, 'Owner', 'owner', NULL, true, 1798143457003455, NULL);
INSERT INTO public.members VALUES (2, '39feb5fb37259e1b78c6224b', 2, 'Owner', 'owner', NULL, true, 1798143468398888, NULL);
INSERT INTO public.members VALUES (3, '0428b5a56a40c770c990074c', 3, 'Owner', 'owner', NULL, true, 1798143482548335, NULL);
INSERT INTO public.members VALUES (4, '64aac2082d02dbebbaa9042f', 4, 'Owner', 'owner', NULL, true, 1798143500123330, NULL);
INSERT INTO public.notice_hashes VALUES (8, 0, '\xfd5be33064f56c9ee0d0ed092931cd9b539322de86d1c8b5692e7aa2b7e9180c6485e2044b08ee6d6d26d9f8331eafbcc652ee4f0d1f97bf89943883301ca05edb2ac45139735e6d36535b89f4d9141061ca16017793c9409deb540c837f8990a0d84068e6bc5beaa0c6661ab913d2c2a43118c6ab9f8aaafafd87f79d2f86fe');
INSERT INTO public.notice_hashes VALUES (8, -1, '\x4ed0c7712feeb117c7950ed9cb1f91e697fcb1c5d40d72d77776aab736cfb604518316c93f425c056508297966e0ad84f9176e5d329feb44947557b3e30e17ed');
INSERT INTO public.proofs VALUES (1, 1798143478544798, 1, 1798143488719029, '700', '{"upper_bound":"7.00","digits":4,"cuts":[],"prices":"0:2000000","steps":["leaf"],"allocation":[0]}');
INSERT INTO public.proofs VALUES (5, 1798143496662457, 0, 0, '5000', '{"upper_bound":"50.00","digits":0,"cuts":[],"prices":"","steps":["split 1","leaf","split 0","split 2","leaf","leaf","leaf"],"without":[{"bid":0,"leave":[0],"enter":[],"steps":["leaf"]},{"bid":1,"leave":[0,2],"enter":[1],"steps":["split 1","leaf","leaf"]}]}');
INSERT INTO public.proofs VALUES (6, 1798143497463731, 1, 1798143507705012, '600', '{"upper_bound":"6.00","digits":4,"cuts":[],"prices":"0:3000000 1:2000000","steps":["leaf"],"allocation":[1,2]}');
INSERT INTO public.proofs VALUES (8, 1798143512312903, 0, 0, '16138000', '{"upper_bound":"161380.00","lemmas":[],"steps":["split 3 0","leaf -3 45 55 30 10 8:18","split 5 0","leaf -3 50 46 35 12 8:12 10:750","leaf 1 560000 504000 396000 68000 8:79000 10:3680000"],"without":[{"bid":0,"changes":"2:100 3:0 7:20 8:80","steps":["leaf 0 40000 45800 35000 4:1000000 7:4600 12500 10:736000"]},{"bid":1,"changes":"0:80 1:30 7:10 8:50 9:40","steps":["split 15 0","leaf 0 3:60000 8:47500","split 2 0","leaf 0 55000 55000 30000 8:17500","leaf 0 40000 55000 30000 15000 8:17500"]},{"bid":2,"changes":"3:0 4:90 8:10 9:10","steps":["split 15 0","leaf 1 164000 108000 3:464000 55440000 6:350000 396000","leaf 1 464000 550000 300000 93000 13440000 6:50000 96000"]}]}');
INSERT INTO public.proofs VALUES (9, 1798143513649435, 0, 0, '-77008000', '{"upper_bound":"-770080.00","lemmas":[],"steps":["leaf 0 3:7500000 5:60000 6800000 160000"],"cover":["leaf 2 3:28000 5:100 28000"]}');
INSERT INTO public.proofs VALUES (10, 1798143514408224, 0, 0, '4800', '{"upper_bound":"48.00","digits":0,"cuts":[],"prices":"","steps":["split 2","leaf","split 0","split 1","leaf","leaf","leaf"]}');
INSERT INTO public.proofs VALUES (11, 1798143515086826, 0, 0, '4800', '{"upper_bound":"48.00","digits":0,"cuts":[],"prices":"","steps":["split 2","leaf","split 0","split 1","leaf","leaf","leaf"],"without":[{"bid":0,"leave":[0],"enter":[3],"steps":["split 2","leaf","split 1","split 3","leaf","leaf","leaf"]},{"bid":1,"leave":[1],"enter":[4],"steps":["split 2","leaf","split 0","split 4","leaf","leaf","leaf"]}],"with_losses":{"digits":4,"cuts":[],"prices":"0:17000000 1:15000000 2:11000000 3:5000000","steps":["leaf"]},"core":{"gains":["1100","500"],"shift":"0","sets":[{"changes":"0:0 1:0 2:1","total":"1","distance":"300"}]}}');
INSERT INTO public.proofs VALUES (12, 1798143515890839, 0, 0, '4800', '{"upper_bound":"48.00","lemmas":[],"steps":["leaf -2 14 20"],"without":[{"bid":0,"changes":"3:1","steps":["leaf -2 14 20"]},{"bid":1,"changes":"4:1","steps":["leaf -2 20 12"]}],"with_losses":["leaf -2 17 15"],"core":{"gains":["1100","500"],"shift":"0","sets":[{"changes":"0:0 1:0 2:1","total":"1","distance":"300"}]}}');
INSERT INTO public.removed_bids VALUES (5, 343597383682, '\x892871080a28aa949591dd70dabe567f1ca3a5a91afa4d57bed46876349be21b', 'Insolvent');
INSERT INTO public.replaced_tokens VALUES ('\xb0b3d6d7f4e6e95243430a1502a250f20a9745331dc0984ee96b055d36e60d99', 1);
INSERT INTO public.replaced_tokens VALUES ('\xa74fa6742df13c8ddc58e1725ffdbb6948fe5a3c9daf023bcc42a12dbf7b2b58', 2);
INSERT INTO public.replaced_tokens VALUES ('\x4278311efbdc9b6ee177fb656b40f119db3bf78a3b808d9226090fce450ab411', 3);
INSERT INTO public.results VALUES (1, '{"result":{"bids":2,"winners":1,"welfare":"7.00","revenue":"2.37","sold":{"A":1,"B":0,"C":2},"token_replacements":1,"names_digest":"05d27946d742dd43b28c497a55cebd3182b9311247885636e1288d5064158d66","record_digest":"df4a3348dc4e1b5f977206a236f80a3870a586d66a857f7ef60443d77eeab0a1"},"certificate":{"welfare":"7.00","upper_bound":"7.00","ratio":1.0,"efficiency":1.0,"guarantee":4.674235,"method":"lp","prices":{"A":"2","B":"0","C":"0"}},"names_salt":"f1a1f73e682267f18b1d31bcbc103935","first_bids":[1],"winners":[1],"largest_winners":[1],"provable":true,"third_format":false}');
INSERT INTO public.results VALUES (4, '{"result":{"bids":4,"winners":3,"welfare":"75.00","revenue":"56.64","sold":{"ab":4,"bc":3,"cd":2,"da":2},"node_sold":{},"token_replacements":0,"names_digest":"7d5c994cf7642345f4e3e00a7f05a255b1f1756927170728041d5408c4621e79","record_digest":"60079ce1784855aeb5ed62d63cdb31e5a56d662bd6fee5f9e7a0028255206235"},"certificate":{"welfare":"75.00","upper_bound":"88.00","ratio":1.173334,"efficiency":0.852272,"guarantee":5.618805,"method":"column-generation","prices":{"ab":"5","bc":"0","cd":"5","da":"0"},"node_prices":{}},"names_salt":"0489df0f37c7aa87a24b08c5900583b1","first_bids":[0],"winners":[3],"largest_winners":[0,1,3],"provable":false,"third_format":false}');
INSERT INTO public.results VALUES (5, '{"result":{"bids":2,"winners":2,"welfare":"150.00","revenue":"190.00","sold":{"A":1,"B":1},"surplus":"50.00","token_replacements":0,"names_digest":"2fa6f85cac98d190c5e1c068e65087d4e271458fab45ffb9ee4f6499da7bcbe6","record_digest":"80d6fb664b54d0df057c6d2f5f2fc2a897c7d0401b1772ef2eaa0ca70c41f9dc"},"certificate":{"welfare":"150.00","surplus":"50.00","upper_bound":"50.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"4f3e89b586e84770e17b3551a77b3ebf","first_bids":[0],"winners":[2],"largest_winners":[0,3],"provable":false,"third_format":false}');
INSERT INTO public.results VALUES (6, '{"result":{"bids":3,"winners":1,"welfare":"5.00","revenue":"4.25","sold":{"A":1,"B":1,"C":0},"token_replacements":0,"names_digest":"b5265f6c9bced856873fdc5144ee5191ba198d977eeb74b538b58aa4ad925250","record_digest":"5ddb418e77cdf1e0e1e850fbd12270972a48bfb6668f1f19f1312be3e8ca3cc2"},"certificate":{"welfare":"5.00","upper_bound":"6.00","ratio":1.2,"efficiency":0.833333,"guarantee":2.732051,"method":"lp","prices":{"A":"3","B":"3","C":"0"}},"names_salt":"524e73afde933cc624ad2c6000964ef3","first_bids":[0],"winners":[1],"largest_winners":[0],"provable":true,"third_format":false}');
INSERT INTO public.results VALUES (8, '{"result":{"bids":4,"winners":3,"welfare":"371120.00","revenue":"394780.00","sold":{"Oslo-Rome":120,"Rome-Oslo":80,"Oslo-Lyon":100},"surplus":"161380.00","token_replacements":0,"names_digest":"59c9e4c9c54dc4591a1a8d0a9ab80fad810400599f0c50ad985177adcb62bdab","record_digest":"831a3d3b93730d175ebe0fd20e45fd37b8ae241037d54e5d07234429d1f20180"},"certificate":{"welfare":"371120.00","surplus":"161380.00","upper_bound":"161380.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"44c8fe2b5784c3bfece0d99d4bc6e914","first_bids":[0],"winners":[3],"largest_winners":[0,1,2],"provable":false,"third_format":true}');
INSERT INTO public.results VALUES (9, '{"result":{"bids":4,"winners":2,"welfare":"770080.00","revenue":"770080.00","sold":{"Oslo-Rome":220,"Rome-Oslo":160,"Oslo-Lyon":200},"missing":{"Oslo-Rome":280,"Rome-Oslo":340,"Oslo-Lyon":300},"token_replacements":0,"names_digest":"3bfcc8e3e3668f60d6b3ae2a6da0947612f42c1975daf08003998f2effa198a3","record_digest":"bf9a6611148ffa131f15bb3267058dee1f363bdac2f4dcaffef5d17ffd8e3314"},"certificate":{"welfare":"770080.00","upper_bound":"-770080.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"4cb529de4f98edf55ccd341ed335c2cd","first_bids":[0],"winners":[2],"largest_winners":[3,1],"provable":false,"third_format":true}');
INSERT INTO public.results VALUES (10, '{"result":{"bids":5,"winners":2,"welfare":"48.00","revenue":"48.00","sold":{"A":1,"B":1},"surplus":"48.00","token_replacements":0,"names_digest":"55a97774466fa7a43ba5ffe0a69f0cb540b1adc7171a494fc465ae834d3d2dd6","record_digest":"399a55435684d792be0fb806cd9939833f052e1a0ab27ebc21a06d1c8110f976"},"certificate":{"welfare":"48.00","surplus":"48.00","upper_bound":"48.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"0999d86d64ebb1d14403c1389c03cd2c","first_bids":[0],"winners":[2],"largest_winners":[0,1],"provable":false,"third_format":false}');
INSERT INTO public.results VALUES (11, '{"result":{"bids":5,"winners":2,"welfare":"48.00","revenue":"32.00","sold":{"A":1,"B":1},"surplus":"48.00","vcg_revenue":"26.00","token_replacements":0,"names_digest":"38cca0472c889302b89c6b6fa81c3acd97fe08d085346b0236a21bf4d649e07f","record_digest":"97e8056d63ff10fd41d5da01d711c2e401d43d48d10ddd1ea6bed55050475ff5"},"certificate":{"welfare":"48.00","surplus":"48.00","upper_bound":"48.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"faa410b476bfcf9de962ff21f924b72f","first_bids":[0],"winners":[2],"largest_winners":[0,1],"provable":false,"third_format":false}');
INSERT INTO public.results VALUES (12, '{"result":{"bids":5,"winners":2,"welfare":"48.00","revenue":"32.00","sold":{"A":1,"B":1},"surplus":"48.00","vcg_revenue":"26.00","token_replacements":0,"names_digest":"a0cdd234151be8e3a22b8843e0901596a507d072319b85036db09cad3fe6ad4b","record_digest":"dbce1cb9bd96bb2136d7db526be8dfe6c2b8ab971185b6fb07144f0e54fda3ac"},"certificate":{"welfare":"48.00","surplus":"48.00","upper_bound":"48.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"b7683cb634bed3bb8c3211f1b0811b23","first_bids":[0],"winners":[2],"largest_winners":[0,1],"provable":false,"third_format":true}');
INSERT INTO public.terms VALUES (1, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (2, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (3, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (4, '{"title":"Example","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","network":{"directed":false,"reserve":"0.00","nodes":[{"name":"a","capacity":null},{"name":"b","capacity":null},{"name":"c","capacity":null},{"name":"d","capacity":null}],"links":[{"name":"ab","source":"a","target":"b","capacity":4},{"name":"bc","source":"b","target":"c","capacity":4},{"name":"cd","source":"c","target":"d","capacity":4},{"name":"da","source":"d","target":"a","capacity":4}]}}', NULL);
INSERT INTO public.terms VALUES (5, '{"title":"Test","currency":null,"decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"100.00","reference_price":null,"description":"A lot"},{"name":"B","supply":1,"reserve":"100.00","reference_price":null,"description":"A lot"}],"seller":"The town","direction":"buy"}', NULL);
INSERT INTO public.terms VALUES (6, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (7, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}],"description":"Two\nlines"}', NULL);
INSERT INTO public.terms VALUES (8, '{"title":"Road freight, next year","currency":"EUR","decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"Oslo-Rome","supply":120,"reserve":"2000.00","reference_price":null},{"name":"Rome-Oslo","supply":80,"reserve":"1800.00","reference_price":null},{"name":"Oslo-Lyon","supply":100,"reserve":"1500.00","reference_price":null}],"direction":"buy","award_rules":{"max_winners":3,"caps":[{"at_most":140}],"handicaps":[{"tag":"new","per_unit":"25.00"}]}}', NULL);
INSERT INTO public.terms VALUES (9, '{"title":"Road freight, next year","currency":"EUR","decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"Oslo-Rome","supply":500,"reserve":"0.00","reference_price":null},{"name":"Rome-Oslo","supply":500,"reserve":"0.00","reference_price":null},{"name":"Oslo-Lyon","supply":500,"reserve":"0.00","reference_price":null}],"direction":"buy","payments":"bid","award_rules":{"max_winners":2,"cover":true}}', NULL);
INSERT INTO public.terms VALUES (10, '{"title":"Licences","currency":null,"decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null}],"payments":"bid"}', NULL);
INSERT INTO public.terms VALUES (11, '{"title":"Licences","currency":null,"decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null}],"payments":"core"}', NULL);
INSERT INTO public.terms VALUES (12, '{"title":"Licences","currency":null,"decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null}],"payments":"core","award_rules":{"max_winners":2}}', NULL);
INSERT INTO public.verdict_blocks VALUES (68719476736, '{"bids":[1,4],"bidders":[0,2],"won":[1,0],"critical_values":[237,592],"contested":[0,0],"paths":[],"awarded":[],"times":[],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (274877906944, '{"bids":[0,1,2,3],"bidders":[0,1,2,3],"won":[1,1,0,1],"critical_values":[3118,2546,2122,0],"contested":[2,2,2,-1],"paths":[[0],[3,2,1],null,[0,1]],"awarded":[],"times":[],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (343597383680, '{"bids":[0,3],"bidders":[0,2],"won":[1,1],"critical_values":[10000,9000],"contested":[-1,-1],"paths":[],"awarded":[[0],[0]],"times":[],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (412316860416, '{"bids":[0,1,2],"bidders":[0,1,2],"won":[1,0,0],"critical_values":[425,354,354],"contested":[0,0,1],"paths":[],"awarded":[],"times":[],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (549755813888, '{"bids":[0,1,2,3],"bidders":[0,1,2,3],"won":[1,1,1,0],"critical_values":[19104000,13850000,6524000,0],"contested":[-1,-1,-1,-1],"paths":[],"awarded":[[1],[0,1,2],[1],[]],"times":[[70],[50,10,40],[60],[]],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (618475290624, '{"bids":[0,1,2,3],"bidders":[0,1,2,3],"won":[0,1,0,1],"critical_values":[0,35808000,0,41200000],"contested":[-1,-1,-1,-1],"paths":[],"awarded":[[],[0,1,2],[],[0,1,2]],"times":[[],[100,80,100],[],[120,80,100]],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (687194767360, '{"bids":[0,1,2,3,4],"bidders":[0,1,2,3,4],"won":[1,1,0,0,0],"critical_values":[2800,2000,0,0,0],"contested":[-1,-1,-1,-1,-1],"paths":[],"awarded":[[0],[0],[],[],[]],"times":[],"vcg_payments":[]}');
INSERT INTO public.verdict_blocks VALUES (755914244096, '{"bids":[0,1,2,3,4],"bidders":[0,1,2,3,4],"won":[1,1,0,0,0],"critical_values":[1700,1500,0,0,0],"contested":[-1,-1,-1,-1,-1],"paths":[],"awarded":[[0],[0],[],[],[]],"times":[],"vcg_payments":[1400,1200,null,null,null]}');
INSERT INTO public.verdict_blocks VALUES (824633720832, '{"bids":[0,1,2,3,4],"bidders":[0,1,2,3,4],"won":[1,1,0,0,0],"critical_values":[1700,1500,0,0,0],"contested":[-1,-1,-1,-1,-1],"paths":[],"awarded":[[0],[0],[],[],[]],"times":[],"vcg_payments":[1400,1200,null,null,null]}');
SELECT pg_catalog.setval('public.auctioneers_number_seq', 4, true);
SELECT pg_catalog.setval('public.auctions_number_seq', 12, true);
SELECT pg_catalog.setval('public.mail_messages_number_seq', 1, false);
SELECT pg_catalog.setval('public.mailings_number_seq', 37, true);
SELECT pg_catalog.setval('public.members_number_seq', 4, true);
SELECT pg_catalog.setval('public.webhook_deliveries_number_seq', 1, false);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.announcements
    ADD CONSTRAINT announcements_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT answers_pkey PRIMARY KEY (key_hash);
ALTER TABLE ONLY public.applications
    ADD CONSTRAINT applications_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.attachment_chunks
    ADD CONSTRAINT attachment_chunks_pkey PRIMARY KEY (auction, attachment, place);
ALTER TABLE ONLY public.attachments
    ADD CONSTRAINT attachments_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.auctioneers
    ADD CONSTRAINT auctioneers_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bidder_names
    ADD CONSTRAINT bidder_names_pkey PRIMARY KEY (auction, name);
ALTER TABLE ONLY public.bidders
    ADD CONSTRAINT bidders_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT bids_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.claims
    ADD CONSTRAINT claims_pkey PRIMARY KEY (scope, number);
ALTER TABLE ONLY public.device_codes
    ADD CONSTRAINT device_codes_pkey PRIMARY KEY (bidder);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.folded_names
    ADD CONSTRAINT folded_names_pkey PRIMARY KEY (auction, fold, bidder);
ALTER TABLE ONLY public.import_progress
    ADD CONSTRAINT import_progress_pkey PRIMARY KEY (key_hash);
ALTER TABLE ONLY public.keeping_periods
    ADD CONSTRAINT keeping_periods_pkey PRIMARY KEY (auctioneer);
ALTER TABLE ONLY public.keyholders
    ADD CONSTRAINT keyholders_pkey PRIMARY KEY (auction, key);
ALTER TABLE ONLY public.mail_messages
    ADD CONSTRAINT mail_messages_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.mailed_tokens
    ADD CONSTRAINT mailed_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.mailings
    ADD CONSTRAINT mailings_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.mails
    ADD CONSTRAINT mails_pkey PRIMARY KEY (bidder, kind, message);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.notice_hashes
    ADD CONSTRAINT notice_hashes_pkey PRIMARY KEY (auction, part);
ALTER TABLE ONLY public.opened_envelopes
    ADD CONSTRAINT opened_envelopes_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.proofs
    ADD CONSTRAINT proofs_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.questions
    ADD CONSTRAINT questions_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.record_parts
    ADD CONSTRAINT record_parts_pkey PRIMARY KEY (auction, first_block);
ALTER TABLE ONLY public.released_keys
    ADD CONSTRAINT released_keys_pkey PRIMARY KEY (key, released_in);
ALTER TABLE ONLY public.releases
    ADD CONSTRAINT releases_pkey PRIMARY KEY (auction, keyholder);
ALTER TABLE ONLY public.removed_bids
    ADD CONSTRAINT removed_bids_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.replaced_tokens
    ADD CONSTRAINT replaced_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.saved_searches
    ADD CONSTRAINT saved_searches_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.scenarios
    ADD CONSTRAINT scenarios_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (public_key);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.verdict_blocks
    ADD CONSTRAINT verdict_blocks_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (id);
CREATE INDEX answers_by_age ON public.answers USING btree (kept_at);
CREATE INDEX answers_by_auction ON public.answers USING btree (auction);
CREATE INDEX applications_by_status ON public.applications USING btree (auction, status, number);
CREATE UNIQUE INDEX applications_by_token ON public.applications USING btree (token_hash);
CREATE UNIQUE INDEX auctioneers_by_name ON public.auctioneers USING btree (name);
CREATE INDEX auctions_by_auctioneer ON public.auctions USING btree (auctioneer, number);
CREATE UNIQUE INDEX auctions_by_id ON public.auctions USING btree (id);
CREATE INDEX auctions_by_state ON public.auctions USING btree (state, closes_at);
CREATE UNIQUE INDEX bidders_by_token ON public.bidders USING btree (token_hash) WHERE (token_hash IS NOT NULL);
CREATE INDEX bids_by_bidder ON public.bids USING btree (bidder, number);
CREATE UNIQUE INDEX device_codes_by_hash ON public.device_codes USING btree (code_hash);
CREATE INDEX events_by_type ON public.events USING btree (auction, type, first_bidder);
CREATE INDEX mail_messages_by_auction ON public.mail_messages USING btree (auction);
CREATE INDEX mailed_tokens_by_auction ON public.mailed_tokens USING btree (auction);
CREATE INDEX mailings_by_auction ON public.mailings USING btree (auction);
CREATE INDEX mailings_by_time ON public.mailings USING btree (due_at, number);
CREATE INDEX mails_by_auction ON public.mails USING btree (auction, sent_at);
CREATE INDEX mails_by_time ON public.mails USING btree (auctioneer, due_at, bidder);
CREATE INDEX members_by_auctioneer ON public.members USING btree (auctioneer);
CREATE INDEX members_by_email ON public.members USING btree (email);
CREATE INDEX proofs_wanted ON public.proofs USING btree (asked_at) WHERE (upper_bound IS NULL);
CREATE INDEX record_parts_wanted ON public.record_parts USING btree (auction) WHERE (next_block IS NULL);
CREATE INDEX replaced_tokens_by_auction ON public.replaced_tokens USING btree (auction);
CREATE INDEX scenarios_by_auction ON public.scenarios USING btree (auction);
CREATE INDEX scenarios_waiting ON public.scenarios USING btree (asked_at) WHERE (outcome IS NULL);
CREATE INDEX webhook_deliveries_by_age ON public.webhook_deliveries USING btree (created_at);
CREATE INDEX webhook_deliveries_by_auction ON public.webhook_deliveries USING btree (auction);
CREATE UNIQUE INDEX webhook_deliveries_by_id ON public.webhook_deliveries USING btree (id);
CREATE INDEX webhook_deliveries_by_time ON public.webhook_deliveries USING btree (webhook, due_at, number);
CREATE INDEX webhook_deliveries_by_webhook ON public.webhook_deliveries USING btree (webhook, number);
CREATE INDEX webhooks_by_auctioneer ON public.webhooks USING btree (auctioneer, created_at);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.keeping_periods
    ADD CONSTRAINT keeping_periods_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
