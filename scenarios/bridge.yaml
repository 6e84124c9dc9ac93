# The smallest network that is no nest of series and parallel blocks. Conditioning on the middle
# link gives R = 2r² + 2r³ - 5r⁴ + 2r⁵, whatever the links' life distribution.
format: 1
name: Bridge network of wearing links
horizon: 600 h
components:
  link: {count: 5, life: {dist: weibull, shape: 1.5, scale: 1000 h}}
blocks:
  net:
    network:
      from: source
      to: sink
      links:
        - [source, north, link.1]
        - [source, south, link.2]
        - [north, south, link.3]  # carries either way
        - [north, sink, link.4]
        - [south, sink, link.5]
system: net
measures: [reliability, mttf]
