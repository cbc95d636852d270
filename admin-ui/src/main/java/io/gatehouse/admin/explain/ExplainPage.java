package io.gatehouse.admin.explain;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.admin.UserAdmin;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.users.UserDirectory;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What would happen to a request, or what did happen to one. */
@Named
@RequestScoped
public class ExplainPage {
    @EJB
    GatewayAdmin gateway;

    @EJB
    UserAdmin users;

    private @Nullable Forecast forecast;
    private String error = "";
    private List<AuditStore.Entry> events = List.of();

    @PostConstruct
    void load() {
        if (!Browser.parameter("id").isEmpty()) {
            events = gateway.eventsOfRequest(Browser.parameter("id").toLowerCase(Locale.ROOT));
        }
        try {
            if (!Browser.parameter("url").isEmpty()) {
                forecast = gateway.explain(
                        or("method", "GET"),
                        Browser.parameter("url"),
                        Browser.parameter("user"),
                        or("client", "127.0.0.1"));
            }
        } catch (InvalidValueException e) {
            error = e.reason();
        }
    }

    private static String or(String parameter, String usual) {
        return Browser.parameter(parameter).isEmpty() ? usual : Browser.parameter(parameter);
    }

    /** Some users to pick from; any other can be typed. */
    public List<UserDirectory.Account> getSomeUsers() {
        return users.search("", "", 0, 200);
    }

    public @Nullable Forecast getForecast() {
        return forecast;
    }

    public String getError() {
        return error;
    }

    public List<AuditStore.Entry> getEvents() {
        return events;
    }
}
