// What is stored, under the prefix. Every key expires by itself.
//
//   session:<id>           string   "<digest of the user's id> <token hash> <JSON>"
//   user:<digest>          zset     the ids of the user's sessions, scored in order of arrival
//   ticket:<kind>:<digest> string   JSON
//   count:<kind>:<digest>  integer
//   call:<random>          integer  marks, until its deadline, a call that must not run twice
//
// The JSON carries its format, and no script reads it. This layout does not change with the format, so an earlier
// release can still end a later one's sessions.

/** The last argument of every script is its deadline. */
const START = `
local prefix = KEYS[1]
local time = redis.call('TIME')
if time[1] * 1000 + time[2] / 1000 > tonumber(ARGV[#ARGV]) then
  return redis.error_reply('LATE The write missed its deadline')
end`;

/** ioredis sends a command again after it has reconnected. These scripts take a random id before their deadline. */
const ONCE = `${START}
local msLeft = math.min(tonumber(ARGV[#ARGV]) - time[1] * 1000, 60000)
if not redis.call('SET', prefix .. 'call:' .. ARGV[#ARGV - 1], 1, 'PX', msLeft + 1000, 'NX') then
  return redis.error_reply('REPEATED The write was carried out, but its answer was lost')
end`;

const SESSIONS = `${START}
local function sessionKey(id) return prefix .. 'session:' .. id end
local function userKey(user) return prefix .. 'user:' .. user end

local function remove(user, id)
  redis.call('DEL', sessionKey(id))
  redis.call('ZREM', userKey(user), id)
end

-- The user's list outlasts each session in it, or ending them all would miss one.
local function save(user, id, value, ttl)
  if tonumber(ttl) <= 0 then return remove(user, id) end
  redis.call('SET', sessionKey(id), value, 'PX', ttl)
  if redis.call('PTTL', userKey(user)) < ttl + 1000 then redis.call('PEXPIRE', userKey(user), ttl + 2000) end
end

-- The live ones among the user's earliest sessions. The others are struck off.
local function liveIds(user, last)
  local live = {}
  for _, id in ipairs(redis.call('ZRANGE', userKey(user), 0, last)) do
    if redis.call('EXISTS', sessionKey(id)) == 1 then live[#live + 1] = id else remove(user, id) end
  end
  return live
end`;

/** Without a cap it looks at only a few earlier sessions, so that a user with very many cannot stall the server. */
export const CREATE_SESSION = `${SESSIONS}
local user, id, value, ttl, most = ARGV[1], ARGV[2], ARGV[3], ARGV[4], tonumber(ARGV[5])
local latest = redis.call('ZRANGE', userKey(user), -1, -1, 'WITHSCORES')[2] or 0
redis.call('ZADD', userKey(user), 'NX', latest + 1, id)
save(user, id, value, ttl)
local live, ended = liveIds(user, most and -1 or 15), {}
for index = 1, most and #live - most or 0 do
  ended[index] = live[index]
  remove(user, live[index])
end
return ended`;

export const SWAP_SESSION = `${SESSIONS}
local user, id, value, ttl, expectedHash = ARGV[1], ARGV[2], ARGV[3], ARGV[4], ARGV[5]
local current = redis.call('GET', sessionKey(id))
if not current or string.match(current, '^%S+ (%S+)') ~= expectedHash then return 0 end
save(user, id, value, ttl)
return 1`;

export const DELETE_SESSION = `${SESSIONS}
local current = redis.call('GET', sessionKey(ARGV[1]))
if current then remove(string.match(current, '^%S+'), ARGV[1]) end`;

export const LIST_SESSIONS = `${SESSIONS}
local values = {}
for index, id in ipairs(liveIds(ARGV[1], -1)) do values[index] = redis.call('GET', sessionKey(id)) end
return values`;

export const DELETE_SESSIONS = `${SESSIONS}
local user, exceptId = ARGV[1], ARGV[2]
for _, id in ipairs(redis.call('ZRANGE', userKey(user), 0, -1)) do
  if id ~= exceptId then remove(user, id) end
end`;

export const PUT_TICKET = `${ONCE}
local key, value, ttl = prefix .. 'ticket:' .. ARGV[1], ARGV[2], ARGV[3]
if redis.call('EXISTS', key) == 1 then return 0 end
if tonumber(ttl) > 0 then redis.call('SET', key, value, 'PX', ttl) end
return 1`;

export const TAKE_TICKET = `${ONCE}
local key = prefix .. 'ticket:' .. ARGV[1]
local value = redis.call('GET', key)
redis.call('DEL', key)
return value`;

export const ADD_TO_COUNTER = `${ONCE}
local key, amount, windowMs = prefix .. 'count:' .. ARGV[1], ARGV[2], ARGV[3]
redis.call('SET', key, 0, 'PX', windowMs, 'NX')
local count = redis.call('INCRBY', key, amount)
if count < 0 then count = redis.call('DECRBY', key, count) end
return { count, redis.call('PTTL', key) }`;
