package io.gatehouse.web.feature.login;

import com.google.auto.service.AutoService;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Feature;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.console.Logins;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.feature.login.realm.AuthReview;
import io.gatehouse.web.feature.login.realm.RealmAuthenticationServlet;
import io.gatehouse.web.feature.login.render.LoginRendererServlet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Registers the login and role filters with their servlets, and tells the console of logins. */
@AutoService(Feature.class)
public final class LoginFeature implements Feature, Logins {
    @Override
    public List<ComponentType> components() {
        return List.of(
                IdentityCreationFilter.TYPE,
                SecurityRoleFilter.TYPE,
                RealmAuthenticationServlet.TYPE,
                RealmAuthenticationServlet.ESAUTH,
                LoginRendererServlet.TYPE);
    }

    @Override
    public void review(GatewayConfig config, Diagnostics diagnostics) {
        AuthReview.run(config.auth(), diagnostics);
        LoginHost.review(config, diagnostics);
    }

    @Override
    public void publish(Registry registry, Services services) {
        // An administrator may try a provider before any realm has it.
        ProviderLogins logins = new ProviderLogins(services);
        registry.publishEndpoint(ProviderLogins.CALLBACK, logins::serveCallback);
        new SamlEndpoints(List.of(), logins, new LinkedSessions(registry, services.clock())).publish(registry);
    }

    @Override
    public List<Sessions.Login> in(StoredSession session) {
        return new TreeMap<>(session.attributes())
                .entrySet().stream()
                        .filter(attribute -> attribute.getKey().startsWith(LoginAttributes.PREFIX))
                        .map(attribute -> new Login(AttributeMap.decode(attribute.getValue())))
                        .map(login -> new Sessions.Login(
                                login.user(),
                                login.text(Login.REALM),
                                login.level(),
                                login.roles().stream().sorted().toList(),
                                login.text(Login.HOST),
                                login.text(Login.ADDRESS),
                                login.text(Login.BROWSER)))
                        .toList();
    }

    @Override
    public Set<Long> ownersOf(String user, List<Object> servlets) {
        return serviceAmong(servlets).stream()
                .flatMap(service -> service.realms().stream())
                .flatMap(realm -> Stream.concat(
                                Stream.of(user),
                                realm.grants().named(user, realm.providers().values()).stream()
                                        .map(OutsideIdentity::id))
                        .map(realm::owner))
                .collect(Collectors.toSet());
    }

    @Override
    public AccessCheck accessCheck(String user, boolean secure, List<Object> servlets) {
        return new AccessForecast(user, secure, name -> serviceAmong(servlets).flatMap(service -> service.realm(name)));
    }

    /** All services of a configuration have the same realms. */
    private static Optional<RealmAuthenticationServlet> serviceAmong(List<Object> servlets) {
        return servlets.stream()
                .filter(RealmAuthenticationServlet.class::isInstance)
                .map(RealmAuthenticationServlet.class::cast)
                .findFirst();
    }
}
