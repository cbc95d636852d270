package io.gatehouse.web.gateway;

import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.login.SessionSummaries;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** The sessions of one snapshot after another, for the console. */
record StoredSessions(Gateway gateway) implements Sessions {

    @Override
    public long count() {
        return gateway.look(snapshot -> snapshot.commons().stores().stream()
                .mapToLong(SessionStore::size)
                .sum());
    }

    @Override
    public List<Summary> latest(Set<String> users, int limit) {
        return gateway.look(snapshot -> {
            Set<Long> owners = owners(snapshot, users);
            Set<String> seen = new HashSet<>();
            return snapshot.commons().stores().stream()
                    .flatMap(store -> store.latest(owners, limit).stream())
                    .filter(session -> seen.add(session.id()))
                    .sorted(StoredSession.LATEST_FIRST)
                    .limit(limit)
                    .map(SessionSummaries::of)
                    .toList();
        });
    }

    @Override
    public Optional<Summary> find(String id) {
        return gateway.look(snapshot -> snapshot.commons().stores().stream()
                .flatMap(store -> store.findById(id).stream())
                .findFirst()
                .map(SessionSummaries::of));
    }

    @Override
    public void end(String id) {
        inEachStore((snapshot, store) -> store.end(id));
    }

    @Override
    public void endAllOf(String user) {
        inEachStore((snapshot, store) -> owners(snapshot, Set.of(user)).forEach(store::endAllOf));
    }

    private void inEachStore(BiConsumer<Snapshot, SessionStore> action) {
        gateway.look(snapshot -> {
            snapshot.commons().stores().forEach(store -> action.accept(snapshot, store));
            return true;
        });
    }

    private static Set<Long> owners(Snapshot snapshot, Set<String> users) {
        Set<Long> owners = users.stream().map(StoredSession::ownerOf).collect(Collectors.toCollection(HashSet::new));
        for (Application application : snapshot.applications()) {
            for (String name : snapshot.config().auth().realms().keySet()) {
                application.realm(name).ifPresent(realm -> users.forEach(user -> owners.add(realm.owner(user))));
            }
        }
        return owners;
    }
}
