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
CREATE TABLE public.portcullis_facts (
    name text NOT NULL,
    value1 text NOT NULL,
    type1 text NOT NULL,
    value2 text NOT NULL,
    type2 text NOT NULL,
    value3 text NOT NULL,
    type3 text NOT NULL,
    value4 text NOT NULL,
    type4 text NOT NULL,
    value5 text NOT NULL,
    type5 text NOT NULL
);
INSERT INTO public.portcullis_facts VALUES ('is_banned', 'eve', 'User', '', '', '', '', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'cy', 'User', 'auditor', 'String', '', '', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'eve', 'User', 'auditor', 'String', '', '', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('in_team', 'bo', 'User', '00000001-aaaa-4bbb-8ccc-0123456789ab', 'Team', '', '', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('is_locked', '1', 'Doc', 'false', 'Boolean', '', '', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('is_locked', '2', 'Doc', 'true', 'Boolean', '', '', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_relation', '2', 'Doc', 'parent', 'String', '1', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'ana', 'User', 'owner', 'String', '1', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'ANA', 'User', 'reader', 'String', '01', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'ana ', 'User', 'reader', 'String', '', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', '00000001-aaaa-4bbb-8ccc-0123456789ab', 'Team', 'reader', 'String', '2', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'it''s a "\" ; ? $1 änä 😀
', 'User', 'reader', 'String', '9223372036854775807', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('has_role', 'éééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééééx', 'User', 'reader', 'String', '3', 'Doc', '', '', '', '');
INSERT INTO public.portcullis_facts VALUES ('quota', 'ana', 'User', '1', 'Doc', '9007199254740993', 'Integer', 'days', 'String', '', '');
INSERT INTO public.portcullis_facts VALUES ('quota', 'ana', 'User', '2', 'Doc', '9007199254740992', 'Integer', 'days', 'String', '', '');
INSERT INTO public.portcullis_facts VALUES ('note', 'ana', 'User', '0', 'Integer', 'true', 'Boolean', '', 'String', '1', 'Doc');
INSERT INTO public.portcullis_facts VALUES ('note', 'ana', 'User', '-7', 'Integer', 'false', 'Boolean', 'true', 'String', '1', 'Doc');
INSERT INTO public.portcullis_facts VALUES ('note', 'bo', 'User', '-9223372036854775808', 'Integer', 'false', 'Boolean', '7', 'String', '2', 'Doc');
INSERT INTO public.portcullis_facts VALUES ('note', 'bo', 'User', '9223372036854775807', 'Integer', 'true', 'Boolean', 'null', 'String', '2', 'Doc');
ALTER TABLE ONLY public.portcullis_facts
    ADD CONSTRAINT portcullis_facts_pkey PRIMARY KEY (name, value1, type1, value2, type2, value3, type3, value4, type4, value5, type5);
CREATE INDEX portcullis_facts_value2 ON public.portcullis_facts USING btree (name, value2, value1);
CREATE INDEX portcullis_facts_value3 ON public.portcullis_facts USING btree (name, value3, value1);
CREATE INDEX portcullis_facts_value4 ON public.portcullis_facts USING btree (name, value4);
CREATE INDEX portcullis_facts_value5 ON public.portcullis_facts USING btree (name, value5);
