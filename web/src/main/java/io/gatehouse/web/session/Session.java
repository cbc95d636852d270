package io.gatehouse.web.session;

import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Refusal;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One request's view of its session. Nothing is stored until something is written. Changes are saved attribute by
 * attribute, at the latest just before the response is sent.
 */
public final class Session {
    private static final int MAX_ATTRIBUTES = 500;
    private static final int MAX_CHARACTERS = 4 << 20;

    private final SessionScope scope;
    private final Exchange exchange;
    private final Optional<Parent> parent;
    private final Quota quota;
    private Identification.@Nullable Found current;
    private SessionChange pending;
    private Consumer<Session> beforeCreation = session -> {};
    private Consumer<StoredSession> announce = session -> {};
    private boolean countsAsUse = true;
    private boolean wanted;
    private boolean ended;

    /** Looks the request's session up. */
    Session(SessionScope scope, Exchange exchange, Optional<Parent> parent, Quota quota) {
        this.scope = scope;
        this.exchange = exchange;
        this.parent = parent;
        this.quota = quota;
        this.pending = SessionChange.none(scope.now());
        this.current = lookUp();
    }

    private Identification.@Nullable Found lookUp() {
        Optional<Identification.Found> found = scope.identification().find(exchange, scope.store());
        if (found.isPresent() && !reachesParent()) {
            throw Parent.gone();
        }
        return found.orElse(null);
    }

    /**
     * To be asked after each reading of a child. A request can dawdle after its cookie was checked, and would then see
     * a login that has replaced this cookie.
     */
    private boolean reachesParent() {
        return parent.map(bound -> bound.session().readAgain().isPresent()).orElse(true);
    }

    /** The stored session, if the request's key still leads to it. */
    private Optional<Identification.Found> readAgain() {
        return Optional.ofNullable(current)
                .flatMap(known -> scope.store()
                        .findById(known.session().id())
                        .filter(session -> SessionKeys.honours(
                                session, known.key(), scope.clock().millis()))
                        .map(session -> new Identification.Found(session, known.key())))
                .filter(any -> reachesParent());
    }

    /** The session of the innermost session filter that has run. */
    public static Optional<Session> of(Exchange exchange) {
        return exchange.get(Session.class);
    }

    public static Session required(Exchange exchange) {
        return of(exchange).orElseThrow(Session::missing);
    }

    public static Refusal missing() {
        return new Refusal(500, "The gateway is misconfigured: a SessionManagementFilter must run first.");
    }

    /** Whether the store holds it, or will once this request's changes are saved. */
    public boolean willExist() {
        return current != null || wanted || pending.writes().values().stream().anyMatch(write -> write.value() != null);
    }

    /** Whether the store holds it. */
    public boolean exists() {
        return current != null;
    }

    public Optional<StoredSession> stored() {
        return Optional.ofNullable(current).map(Identification.Found::session);
    }

    SessionScope scope() {
        return scope;
    }

    void beforeCreation(Consumer<Session> action) {
        beforeCreation = action;
    }

    /** Has the session made even if nothing is written to it. */
    void want() {
        wanted = true;
    }

    public @Nullable String get(String name) {
        return view().get(name);
    }

    /** The attributes whose names start so. */
    public Map<String, String> startingWith(String prefix) {
        return view().startingWith(prefix);
    }

    private AttributeView view() {
        return new AttributeView(pending.writes(), attributes(), parent);
    }

    private Map<String, String> attributes() {
        return current == null ? Map.of() : current.session().attributes();
    }

    /** Null removes. If a faster request has changed the attribute in the meantime, its value stays. */
    public void set(String name, @Nullable String value) {
        write(
                name,
                value,
                scope.forced().contains(name) || scope.forced().contains(name.substring(name.lastIndexOf('/') + 1)));
    }

    /** Like {@link #set}, but wins against a faster request. */
    public void force(String name, @Nullable String value) {
        write(name, value, true);
    }

    private void write(String name, @Nullable String value, boolean forced) {
        if (name.length() > StoredSession.MAX_NAME_LENGTH) {
            throw new IllegalArgumentException("An attribute's name is too long.");
        }
        if (value == null) {
            view().noteOfRemoval(name).ifPresent(note -> force(note.getKey(), note.getValue()));
        }
        if (forced
                || pending.writes().containsKey(name)
                || !Objects.equals(value, attributes().get(name))) {
            pending = pending.writing(name, new AttributeWrite(attributes().get(name), value, forced));
        }
    }

    /** Writes at once. Of several requests that saw the same old value, only one gets true. */
    public boolean replace(String name, @Nullable String value) {
        pending = pending.writing(name, new AttributeWrite(attributes().get(name), value, false));
        return save() instanceof WriteResult.Applied applied && !applied.lost().contains(name);
    }

    /** The timeouts that the session has, or would have once somebody is logged in. */
    public Timeouts timeouts() {
        return pending.timeouts()
                .or(() -> stored().filter(session -> !session.isAnonymous()).map(StoredSession::timeouts))
                .orElseGet(scope::timeouts);
    }

    /** Marks the session as a user's. Its lifetime counts from now. */
    public void belongTo(long owner, Timeouts timeouts) {
        long age = stored().map(session -> scope.now() - session.createdAt()).orElse(0L);
        pending = pending.withOwner(owner)
                .withTimeouts(new Timeouts(timeouts.inactive(), age + timeouts.lifetime()))
                .touching();
        parent.ifPresent(bound -> bound.shareOwner(owner));
    }

    /** Writes at once. A later login sets its own. */
    public void changeTimeouts(Timeouts timeouts) {
        pending = pending.withTimeouts(timeouts).touching();
        save();
    }

    /** Seconds since 1970. */
    public long now() {
        return scope.now();
    }

    /** Seconds from now to the end of its lifetime. */
    public long lifetimeLeft() {
        return timeouts().lifetime()
                - stored().filter(session -> !session.isAnonymous())
                        .map(session -> scope.now() - session.createdAt())
                        .orElse(0L);
    }

    /**
     * Gives the client a new cookie at once; for a child that is its parent's. If another request got there first, this
     * one starts a new session. A child stores nothing more instead, or the client would lose its parent.
     */
    public void renewIdentification() {
        if (!renew() && parent.isEmpty()) {
            startOver();
        }
    }

    private boolean renew() {
        boolean renewed = parent.map(bound -> bound.session().renew()).orElseGet(this::renewOwnKey);
        if (!renewed) {
            current = null;
            ended = true;
        }
        return renewed;
    }

    private boolean renewOwnKey() {
        OptionalInt grace = scope.identification().graceAfterRenewal();
        if (current == null || grace.isEmpty()) {
            return true;
        }
        Identification.Issue issue = scope.identification().issue(exchange).orElseThrow();
        SessionChange renewal = SessionKeys.renewal(
                current.session(),
                current.key(),
                issue.key(),
                grace.getAsInt(),
                scope.clock().millis());
        if (scope.store().apply(current.session().id(), renewal) instanceof WriteResult.Applied applied
                && !applied.lost().contains(SessionKeys.CURRENT)) {
            current = new Identification.Found(current.session().after(renewal), issue.key());
            announce = issue.announce();
            announce.accept(current.session().after(pending));
            return true;
        }
        return false;
    }

    /** Ends the session on all nodes. Whatever this request writes afterwards starts a new one. */
    public void end() {
        if (current != null) {
            scope.store().end(current.session().id());
            scope.identification().forget(exchange);
        }
        startOver();
    }

    /** Ends this session, and all others of that user in its store. */
    public void endAllOf(long owner) {
        end();
        scope.store().endAllOf(owner);
    }

    private void startOver() {
        current = null;
        announce = session -> {};
        wanted = false;
        ended = false;
        pending = SessionChange.none(scope.now());
    }

    /** Makes the session now if it does not exist; nothing if this request cannot have one. */
    public Optional<StoredSession> ensure() {
        if (current == null && !ended) {
            create();
        }
        return stored();
    }

    public WriteResult save() {
        SessionChange change = SessionChange.none(scope.now()).then(pending);
        if (ended) {
            return new WriteResult.Ended();
        }
        if (current == null) {
            return willExist() ? create() : new WriteResult.Applied(Set.of());
        }
        if (change.isOnlyTouch() && change.lastAccess().isEmpty()) {
            return new WriteResult.Applied(Set.of());
        }
        pending = SessionChange.none(change.at());
        StoredSession after = withinLimits(current.session().after(change));
        WriteResult result = scope.store().apply(after.id(), change);
        // A write that comes too late is dropped; it must not bring the session back under a new name either.
        ended = result instanceof WriteResult.Ended;
        current = ended ? null : new Identification.Found(after, current.key());
        if (!ended && change.timeouts().isPresent()) {
            // A persistent cookie that this request has issued lasts as long as the session.
            announce.accept(after);
        }
        return result;
    }

    private WriteResult create() {
        Optional<Identification.Issue> issue = scope.identification().issue(exchange);
        if (issue.isEmpty() || !quota.hasRoom()) {
            return new WriteResult.Ended();
        }
        String key = issue.get().key();
        beforeCreation.accept(this);
        SessionChange change = pending.writing(SessionKeys.CURRENT, new AttributeWrite(null, key, true));
        StoredSession session = withinLimits(StoredSession.create(scope.group(), scope.now(), scope.anonymousTimeouts())
                .after(change));
        pending = SessionChange.none(scope.now());
        if (scope.store().create(session, key)) {
            if (!isAdmitted(session)) {
                return new WriteResult.Ended();
            }
            current = new Identification.Found(session, key);
            announce = issue.get().announce();
            announce.accept(session);
            return new WriteResult.Applied(Set.of());
        }
        // A parallel request with the same identifiers has made it.
        current = scope.store()
                .findByKey(key)
                .filter(any -> reachesParent())
                .map(other -> new Identification.Found(other, key))
                .orElse(null);
        ended = current == null;
        pending = change;
        return save();
    }

    private boolean isAdmitted(StoredSession made) {
        // The quota may also throw.
        ended = true;
        try {
            ended = !quota.admits(made);
            return !ended;
        } finally {
            if (ended) {
                scope.store().end(made.id());
            }
        }
    }

    private static StoredSession withinLimits(StoredSession session) {
        if (session.attributes().size() > MAX_ATTRIBUTES || session.characters() > MAX_CHARACTERS) {
            throw new Refusal(507, "The session would hold more than " + MAX_ATTRIBUTES + " attributes or 4 MB.");
        }
        return session;
    }

    /** False for a request, such as a background poll, that must not keep the session alive. */
    public boolean countsAsUse() {
        return countsAsUse;
    }

    void countAsUse(boolean counts) {
        countsAsUse = counts;
    }

    /** Reads the session again, by the key that led to it. */
    public void refresh() {
        if (current != null) {
            save();
            current = lookUp();
        }
    }

    /** Unlike {@link #refresh}, this also works for a session whose cookie the request itself has issued. */
    void reload() {
        current = readAgain().orElse(null);
        ended = current == null;
    }

    void touch() {
        pending = pending.touching();
        save();
    }

    /** For something that outlasts the request, such as a WebSocket; nothing if there is no session. */
    public Optional<SessionWatch> watch() {
        return stored().map(session -> new SessionWatch(scope.store(), session, scope.clock()));
    }
}
