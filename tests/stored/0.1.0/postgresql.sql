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
CREATE TABLE public.answers (
    key_hash bytea NOT NULL,
    fingerprint bytea NOT NULL,
    created boolean NOT NULL,
    document text NOT NULL,
    kept_at bigint NOT NULL
);
CREATE TABLE public.auctioneer_tokens (
    token_hash bytea NOT NULL,
    auctioneer integer NOT NULL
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
    failure text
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
    token_replacements bigint NOT NULL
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
    receipt bytea
);
CREATE TABLE public.results (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.terms (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.verdict_blocks (
    number bigint NOT NULL,
    document text NOT NULL
);
ALTER TABLE ONLY public.auctioneers ALTER COLUMN number SET DEFAULT nextval('public.auctioneers_number_seq'::regclass);
ALTER TABLE ONLY public.auctions ALTER COLUMN number SET DEFAULT nextval('public.auctions_number_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0001');
INSERT INTO public.answers VALUES ('\x5a72b22b45162192ffbf8bf93a905737efc59160362cd27b9d88aedea1d924c8', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"becd3a59fa0cfd5cc2469cdd","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:41:05.570962Z","salt":"65c167526fde1712eb47cfcd384cfae6","receipt":"c4aac01f97dddc15cd8990daa9f28d7cf63be7448c7f246b33fb3172c73b6b3d"}', 1797835265570962);
INSERT INTO public.answers VALUES ('\xcffcb95af1f52048769aa2b90c5afaa725864320cdf8b7a1cf5692fe56a9720f', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"ea01756c70afbb8f032472f4","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:41:05.675557Z","salt":"88b772a625398f2bf8c3f2340a216cef","receipt":"47d50be45f30faa905da003a15ee2b8d31d9dda90bcbdc1fb27a6e45803e7f70"}', 1797835265675557);
INSERT INTO public.answers VALUES ('\x345e4daf8ae04b1810432348add0079707f283769f8237d959285ee177a5836a', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"id":"6616328f45d118a56090709b","bundle":{"A":1},"value":"5.00","placed_at":"2026-12-21T06:41:05.746994Z","salt":"c865aece47841c93840f6125cf723702","receipt":"7c21606acf08c8df7c8a2e841ab6118ef6196e4454aceb7d381f6dccf571cb24"}', 1797835265746994);
INSERT INTO public.auctioneer_tokens VALUES ('\x4307a93233e148b511ea4afdd32ae6d173b551c8269bfc1554f93ccc87a9999d', 1);
INSERT INTO public.auctioneers VALUES (1, 'keeper');
INSERT INTO public.auctioneers VALUES (2, 'default');
INSERT INTO public.auctions VALUES (2, 'b3fa20f4e23626d7aab5fcf7', 1, 'Test', 328, 'open', 1797835265492627, NULL, 3, 1, 5, 2, 1797835265721028, 0, 0, 0, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (3, '542ba519fb67b97758eff4c3', 1, 'Test', 328, 'cancelled', 1797835265524168, NULL, 3, 1, 5, 2, 1797835265787973, 0, 0, 0, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (1, '711f7d08afac78ffa916a00d', 1, 'Test', 328, 'closed', 1797835265435224, NULL, 3, 1, 5, 2, 1797835265647234, 0, 0, 1, 0, NULL, NULL, NULL);
INSERT INTO public.auctions VALUES (4, 'acd9d4fb9ebc72051ae9d8e0', 1, 'Example', 526, 'closed', 1797835265812535, NULL, 4, 0, 4, 4, 1797835265819383, 0, 0, 1, 0, NULL, NULL, NULL);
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
INSERT INTO public.bidders VALUES (68719476736, 1, '000000a84d75dca47d676443', 'x', '\x912208e28f67f7fabf3a55bd355b2a190025aced69551c4525f0bfcd81c21289', 1, true, 0);
INSERT INTO public.bidders VALUES (68719476737, 1, '00000179ad9d77cf77adc69e', 'y', '\x7ec18a1356c96bc94ec1f1228a7a049b66580d4f4956a66653526d77b9b6231d', 1, false, 1);
INSERT INTO public.bidders VALUES (68719476738, 1, '000002e69706f333157000c5', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (137438953472, 2, '000000558afc408ab7a1a81d', 'x', '\x1dcc1326124b4149a4b97d43189837436ac315bfd2af4640d073363df43f83f4', 1, true, 0);
INSERT INTO public.bidders VALUES (137438953473, 2, '000001fbcce73fe909cdf2ce', 'y', '\xfcf3c3c2228334fe7efc52c7ec491d2d362d32323791939e4b50ad49e99e4a8d', 1, false, 1);
INSERT INTO public.bidders VALUES (137438953474, 2, '0000024cd868cb654ea5d540', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (206158430208, 3, '000000fabc182ae5d66a4515', 'x', '\x2f751309c3246165ef80381f7ff4eb90f0eec622ecaedfc11f2f0befe62c1cfb', 1, true, 0);
INSERT INTO public.bidders VALUES (206158430209, 3, '000001159a173c8b713dc0d3', 'y', '\xc6e1c4041af161365dce196657fc297a6a8077d2df75e94b7388304af654006e', 1, false, 1);
INSERT INTO public.bidders VALUES (206158430210, 3, '000002d062e5433a039ac8a9', 'i', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906944, 4, '0000005965002a375bd8177e', 'x', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906945, 4, '000001515dc8459e7e479dd9', 'y', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906946, 4, '000002e44269a870d9f511e1', 'z', NULL, 0, false, 0);
INSERT INTO public.bidders VALUES (274877906947, 4, '0000030acc9e4c5daa8bcb20', 'w', NULL, 0, false, 0);
INSERT INTO public.bids VALUES (68719476736, 68719476736, 1, '\xbecd3a59fa0cfd5cc2469cdd', 1797835265570962, '\x0000000001000000', 500, '\x65c167526fde1712eb47cfcd384cfae6', '\xc4aac01f97dddc15cd8990daa9f28d7cf63be7448c7f246b33fb3172c73b6b3d');
INSERT INTO public.bids VALUES (68719476737, 68719476736, 1, '\x2d5d2599e9d55ca57c233443', 1797835265583795, '\x00000000010000000200000002000000', 700, '\x1ebd15276be6a8d66648b725eda82171', '\x4f0cf0e07aa69e36311a9f45a3fc56924cdd6054348ed494581152b7daf98fa8');
INSERT INTO public.bids VALUES (68719476738, 68719476737, 0, '\xe48f2516341a5e6e5b6f497e', 1797835265590983, '\x0000000001000000', 600, '\xcebc6c9d95c4403df27f121d3a822082', '\x62a3cdb172267acad69e36d5b6f568cd8a8ceed00a80f09bb24f470bf529a72b');
INSERT INTO public.bids VALUES (68719476739, 68719476737, 0, NULL, 1797835265608223, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (68719476740, 68719476738, NULL, '\x432466cfc5522a5240499bce', 1797835265647234, '\x0000000001000000', 200, '\x0333776cb859b7d53febaea7a78206c8', '\xfea7fb9e8e125c3ab64f57d7de88b107bfcc9aab5a373bda44546c9c625168c8');
INSERT INTO public.bids VALUES (137438953472, 137438953472, 1, '\xea01756c70afbb8f032472f4', 1797835265675557, '\x0000000001000000', 500, '\x88b772a625398f2bf8c3f2340a216cef', '\x47d50be45f30faa905da003a15ee2b8d31d9dda90bcbdc1fb27a6e45803e7f70');
INSERT INTO public.bids VALUES (137438953473, 137438953472, 1, '\x61d26dfa943a10a2c1a050e3', 1797835265683174, '\x00000000010000000200000002000000', 700, '\xf6be8dfc794783f59b2a8638a7bcfd63', '\x9ae3c93904ddcda43de00fdfe82e476d929c91e563c3327fc06c97084bb414d3');
INSERT INTO public.bids VALUES (137438953474, 137438953473, 0, '\xa34d76fdf83417d7531785b8', 1797835265690212, '\x0000000001000000', 600, '\x99a167ad4b9ea11f72d719891cbacc7a', '\x97285987a5efc09082203e7fc2f4fcee57787202ed761e3785d83053a4b847bb');
INSERT INTO public.bids VALUES (137438953475, 137438953473, 0, NULL, 1797835265696997, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (137438953476, 137438953474, NULL, '\x522fee429d997b793bbfb4fc', 1797835265721028, '\x0000000001000000', 200, '\x09178dd05966a2454b507e6744c17713', '\x3cd4fa4dc7414709b96e5d149b1885ad52b67c8523c5cd50b34b2318aba3d43f');
INSERT INTO public.bids VALUES (206158430208, 206158430208, 1, '\x6616328f45d118a56090709b', 1797835265746994, '\x0000000001000000', 500, '\xc865aece47841c93840f6125cf723702', '\x7c21606acf08c8df7c8a2e841ab6118ef6196e4454aceb7d381f6dccf571cb24');
INSERT INTO public.bids VALUES (206158430209, 206158430208, 1, '\x54ea5843dc2e79739b946195', 1797835265752641, '\x00000000010000000200000002000000', 700, '\x0731f7cf9f44afb9a24a756fcefde8c1', '\x3f38cb09a280c17a2c45deb2122fc81497a6220e2fc5db6ac1e7fe9204c44947');
INSERT INTO public.bids VALUES (206158430210, 206158430209, 0, '\xa55838790dbb0799b0af5229', 1797835265757650, '\x0000000001000000', 600, '\x2c3454259be2001cd693f0b888046595', '\x500114c896c7793b931650856b027a34fc0819c00ad2ecae25b81076702b3fff');
INSERT INTO public.bids VALUES (206158430211, 206158430209, 0, NULL, 1797835265763269, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (206158430212, 206158430210, NULL, '\x49fb957b341e1565ee3d6882', 1797835265787973, '\x0000000001000000', 200, '\xa8b77943094ef6fcb79c60056d7efe90', '\x3ed1504a1c8fc6c970941f2cc5ecae7598da296384da4a0345237953f39e46b9');
INSERT INTO public.bids VALUES (274877906944, 274877906944, NULL, '\xe92f806088fd6fa97ea4a2a1', 1797835265819383, '\x000000000100000003000000', 4000, '\x7c6e44c551cb116dfdde3a27aeb802a9', '\x8721a3dc8e15d43f865cc181fcd7802f02f3bc115cb808b0a04108caa40b0f69');
INSERT INTO public.bids VALUES (274877906945, 274877906945, NULL, '\xa8326f97611fe6c355c5441c', 1797835265819383, '\x000000000100000002000000', 3000, '\xdd39d53f1d92c7ff504094bea0c33012', '\x9d82a5ecadd99ed888d1879277a9065f55f17bc3fb281e0c6c17ef2e9cd91cc6');
INSERT INTO public.bids VALUES (274877906946, 274877906946, NULL, '\xe69c76822cf4454e33566370', 1797835265819383, '\x020000000300000003000000', 1800, '\x953121d1c3a0f5ab248486306750cdb3', '\x1680cf3d8e65788e15e30731cb21d918ff002076e4eda2045332524a1d74f252');
INSERT INTO public.bids VALUES (274877906947, 274877906947, NULL, '\xbb0b992102d4817ceca217af', 1797835265819383, '\x000000000200000001000000', 500, '\x46d90ce448ca0f78692b09d52e8e1d8d', '\xc65f25be3f3b50fd8d27eec0d35c5885ff8e5b88830e2f10aeede6bd15c5c703');
INSERT INTO public.results VALUES (1, '{"result":{"bids":2,"winners":1,"welfare":"7.00","revenue":"2.37","sold":{"A":1,"B":0,"C":2},"token_replacements":1,"names_digest":"7e50e45ab15fc9a829700884cc6503e6e966d392c6cd2756095e0c0af60bedcf","record_digest":"57c1e4342edb010e86609f12b43e11001b74cae9dc99c354a0dcd937ecc7a09d"},"certificate":{"welfare":"7.00","upper_bound":"7.00","ratio":1.0,"efficiency":1.0,"guarantee":4.674235,"method":"lp","prices":{"A":"2","B":"0","C":"0"}},"names_salt":"8ddf7163ac47805b8e81209bc1716b66","first_bids":[1],"winners":[1],"largest_winners":[1]}');
INSERT INTO public.results VALUES (4, '{"result":{"bids":4,"winners":3,"welfare":"75.00","revenue":"56.64","sold":{"ab":4,"bc":3,"cd":2,"da":2},"node_sold":{},"token_replacements":0,"names_digest":"e0ee07779a0d9a5018724e668a9f00ef971bab61a772d3ff88b162ede2d95244","record_digest":"5409ca23f2cacb9bc44efd592bfbf0ac8e2534158bb0e35fa0aba2d2a1d646a5"},"certificate":{"welfare":"75.00","upper_bound":"88.00","ratio":1.173334,"efficiency":0.852272,"guarantee":5.618805,"method":"column-generation","prices":{"ab":"5","bc":"0","cd":"5","da":"0"},"node_prices":{}},"names_salt":"3b171eb7448e36c0142c83864590e4b6","first_bids":[0],"winners":[3],"largest_winners":[0,1,3]}');
INSERT INTO public.terms VALUES (1, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}');
INSERT INTO public.terms VALUES (2, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}');
INSERT INTO public.terms VALUES (3, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}');
INSERT INTO public.terms VALUES (4, '{"title":"Example","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","network":{"directed":false,"reserve":"0.00","nodes":[{"name":"a","capacity":null},{"name":"b","capacity":null},{"name":"c","capacity":null},{"name":"d","capacity":null}],"links":[{"name":"ab","source":"a","target":"b","capacity":4},{"name":"bc","source":"b","target":"c","capacity":4},{"name":"cd","source":"c","target":"d","capacity":4},{"name":"da","source":"d","target":"a","capacity":4}]}}');
INSERT INTO public.verdict_blocks VALUES (68719476736, '{"bids":[1,4],"bidders":[0,2],"won":[1,0],"critical_values":[237,592],"contested":[0,0],"paths":[]}');
INSERT INTO public.verdict_blocks VALUES (274877906944, '{"bids":[0,1,2,3],"bidders":[0,1,2,3],"won":[1,1,0,1],"critical_values":[3118,2546,2122,0],"contested":[2,2,2,-1],"paths":[[0],[3,2,1],null,[0,1]]}');
SELECT pg_catalog.setval('public.auctioneers_number_seq', 2, true);
SELECT pg_catalog.setval('public.auctions_number_seq', 4, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT answers_pkey PRIMARY KEY (key_hash);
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
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.verdict_blocks
    ADD CONSTRAINT verdict_blocks_pkey PRIMARY KEY (number);
CREATE INDEX answers_by_age ON public.answers USING btree (kept_at);
CREATE UNIQUE INDEX auctioneers_by_name ON public.auctioneers USING btree (name);
CREATE INDEX auctions_by_auctioneer ON public.auctions USING btree (auctioneer, number);
CREATE UNIQUE INDEX auctions_by_id ON public.auctions USING btree (id);
CREATE INDEX auctions_by_state ON public.auctions USING btree (state, closes_at);
CREATE UNIQUE INDEX bidders_by_token ON public.bidders USING btree (token_hash) WHERE (token_hash IS NOT NULL);
CREATE INDEX bids_by_bidder ON public.bids USING btree (bidder, number);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
