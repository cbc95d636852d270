package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Follows redirects as a browser does: with cookies for each host, and through the test's providers. */
public final class Person {
    private static final int MAX_REDIRECTS = 20;

    /** Every address that has been asked for. */
    final List<String> trail = new CopyOnWriteArrayList<>();

    private final Map<String, Client> clients = new ConcurrentHashMap<>();
    private final List<TestProvider> providers;
    private final Supplier<Client> newClient;
    private volatile URI place;

    Person(TestProvider... providers) {
        this(Gateway.get()::client, url("localhost", "/"), providers);
    }

    public Person(Supplier<Client> newClient, String start, TestProvider... providers) {
        this.newClient = newClient;
        this.place = URI.create(start);
        this.providers = List.of(providers);
    }

    static String url(String host, String path) {
        return "https://" + host + ":" + Gateway.get().httpsPort + path;
    }

    Client at(String host) {
        return clients.computeIfAbsent(host, any -> newClient.get());
    }

    /** One request; with a form it is a POST. */
    Message ask(String address, String form, String... headers) {
        place = place.resolve(address);
        trail.add(place.toString());
        String target = place.getRawPath() + (place.getRawQuery() == null ? "" : "?" + place.getRawQuery());
        String[] all = Site.join(headers, "Host: " + place.getRawAuthority());
        return form.isEmpty()
                ? at(place.getHost()).get(target, all)
                : at(place.getHost()).post(target, form, all);
    }

    public Message open(String address) {
        return follow(ask(address, ""));
    }

    public Message submit(Message page, String form) {
        return follow(ask(page.formAction(), form));
    }

    Message follow(Message response) {
        Message last = response;
        for (int count = 0; last.status() / 100 == 3; count++) {
            assertThat(count).as("%s", trail).isLessThan(MAX_REDIRECTS);
            last = ask(next(last), "");
        }
        return last;
    }

    /** The address that the gateway is asked next, were the redirect followed. */
    String next(Message redirect) {
        String location = redirect.location();
        assertThat(location).as("%s", redirect).isNotNull();
        Optional<TestProvider> provider = providers.stream()
                .filter(each -> location.startsWith(each.origin + "/"))
                .findFirst();
        provider.ifPresent(any -> trail.add(location));
        return provider.map(found -> found.visit(location))
                .orElse(place.resolve(location).toString());
    }
}
