package io.gatehouse.admin.status;

import io.gatehouse.admin.frame.Page;
import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.ejb.running.RunningGateway;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The caches' use, and purging. */
@Named
@ViewScoped
public class CachePage extends Page {
    @EJB
    GatewayAdmin gateway;

    private List<RunningGateway.CacheUse> caches = List.of();
    private String target = "";

    @PostConstruct
    void load() {
        caches = gateway.caches();
    }

    public void purge() {
        gateway.purge(target.strip());
        done("Purged on all nodes: " + target.strip());
    }

    public void purgeAll() {
        gateway.purge("*");
        done("The caches of all nodes are empty.");
    }

    public List<RunningGateway.CacheUse> getCaches() {
        return caches;
    }

    public String getTarget() {
        return target;
    }

    public void setTarget(String target) {
        this.target = target;
    }
}
