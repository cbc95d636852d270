package io.gatehouse.web.entry.tls;

import io.gatehouse.edge.server.ServerTls;
import io.gatehouse.edge.server.TlsRules;
import io.gatehouse.edge.server.TlsSelector;
import io.gatehouse.keybox.Credential;
import io.gatehouse.web.dispatch.Activation;
import io.gatehouse.web.dispatch.routing.Router;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes selectors. They must not wait, so all that they may choose is made beforehand. What earlier ones had is used
 * again, so that clients can still resume their sessions.
 */
final class Selectors {
    private record Recipe(Credential credential, TlsRules rules) {}

    private final Map<Recipe, ServerTls> earlier;
    private final Map<Recipe, ServerTls> made = new HashMap<>();

    Selectors() {
        earlier = Map.of();
    }

    Selectors(Selectors before) {
        earlier = before.made;
    }

    /** Asks for no client certificate. */
    TlsSelector byName(CertificatesByName certificates, TlsRules rules) {
        List<ServerTls> ready = certificates.all().stream()
                .map(each -> made.computeIfAbsent(new Recipe(each, rules), this::make))
                .toList();
        return name -> ready.get(certificates.positionFor(name));
    }

    /** Asks for client certificates on the hosts that use them. */
    TlsSelector byHost(CertificatesByName certificates, TlsRules rules, Activation activation) {
        TlsSelector notAsking = byName(certificates, rules);
        Map<String, TlsSelector> asking = new HashMap<>();
        activation
                .clientAuthorities()
                .forEach((host, authorities) -> asking.put(host, byName(certificates, rules.asking(authorities))));
        Router router = activation.router();
        return asking.isEmpty()
                ? notAsking
                : name ->
                        asking.getOrDefault(router.host(name).name(), notAsking).forHost(name);
    }

    private ServerTls make(Recipe recipe) {
        ServerTls known = earlier.get(recipe);
        return known != null ? known : new ServerTls(recipe.credential, recipe.rules);
    }
}
