package io.gatehouse.admin.access;

import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.admin.ConsoleLogin;
import io.gatehouse.ejb.admin.ConsoleProviders;
import io.gatehouse.realm.container.CallerModule;
import jakarta.ejb.EJB;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;

/** Puts the console behind its JASPIC module. */
public class ConsoleAuthentication implements ServletContextListener {

    @EJB
    Installation installation;

    @EJB
    ConsoleLogin login;

    @EJB
    ConsoleProviders providers;

    @Override
    public void contextInitialized(ServletContextEvent event) {
        CallerModule.register(
                new ConsoleMechanism(login, providers, installation.settings().adminPort()), event.getServletContext());
    }

    @Override
    public void contextDestroyed(ServletContextEvent event) {
        CallerModule.unregister(event.getServletContext());
    }
}
