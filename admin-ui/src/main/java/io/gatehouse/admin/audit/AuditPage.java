package io.gatehouse.admin.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.persistence.audit.AuditStore;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The audit log, the latest first. */
@Named
@RequestScoped
public class AuditPage {
    private static final int PAGE_SIZE = 50;

    @EJB
    GatewayAdmin gateway;

    private List<AuditStore.Entry> entries = List.of();
    /** Where the next page starts; 0 if this is the last. */
    private long older;

    @PostConstruct
    void load() {
        String before = Browser.parameter("before");
        List<AuditStore.Entry> found = gateway.events(
                AuditQuery.of(Browser.request()),
                before.matches("\\d{1,18}") ? Long.parseLong(before) : Long.MAX_VALUE,
                PAGE_SIZE + 1);
        entries = found.stream().limit(PAGE_SIZE).toList();
        older = found.size() > PAGE_SIZE ? found.get(PAGE_SIZE - 1).id() : 0;
    }

    /** The search, for links that keep it. */
    public String getQuery() {
        return Stream.of("q", "kind", "from", "to")
                .map(name -> name + "=" + URLEncoder.encode(Browser.parameter(name), UTF_8))
                .collect(Collectors.joining("&"));
    }

    public long getRetentionDays() {
        return gateway.auditRetention().toDays();
    }

    public List<AuditStore.Entry> getEntries() {
        return entries;
    }

    public long getOlder() {
        return older;
    }
}
