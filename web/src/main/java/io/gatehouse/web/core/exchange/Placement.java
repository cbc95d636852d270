package io.gatehouse.web.core.exchange;

/** How the mappings divide a request's decoded path. The parts may be empty. */
public record Placement(String contextPath, String servletPath, String pathInfo) {

    /** Where the servlet is mapped. */
    public String base() {
        return contextPath + servletPath;
    }
}
